"""One call of a solver, and the proof that its answer can be used."""

import time
import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

import cvxpy as cp
import highspy
import numpy as np
from cvxpy.settings import INFEASIBLE_OR_UNBOUNDED

from hubflex.base.fields import Within
from hubflex.errors import InfeasibleError, InputError, SolveError, UnboundedError, suggest

SolverName = Literal["highs", "highs-ipm", "clarabel"]
REFINE = "iterative_refinement_enable"


@dataclass
class Solver:
    """HiGHS for linear and integer programs, Clarabel for the rest, under one time limit."""

    name: SolverName | None = None
    mip_gap: float = 1e-4
    time_limit_s: float | None = None
    used: str = field(default="", init=False)
    _last: Any = field(default=None, init=False, repr=False)
    _started: float = field(default_factory=time.monotonic, init=False)

    def __post_init__(self) -> None:
        if self.name not in (None, *get_args(SolverName)):
            hint = suggest(self.name, get_args(SolverName))
            raise InputError(f"Unknown solver '{self.name}'. {hint}")
        self.mip_gap = Within(0, 1).number(self.mip_gap, " for mip_gap")
        if self.time_limit_s is not None:
            self.time_limit_s = Within(0).number(self.time_limit_s, " for time_limit_s")

    def run(self, problem: cp.Problem, strict: bool = False) -> float:
        """Solve, and return the proven lower bound on the objective. Anything less raises.

        `strict` holds integers to the finest tolerance that HiGHS has.
        """
        self._last = problem
        if not problem.variables():
            return _constant(problem)
        if not problem.is_dcp():
            raise SolveError("The equations are not convex, so no optimum can be proven.")
        integer, linear = problem.is_mixed_integer(), problem.is_lp()
        if integer and not linear:
            raise SolveError("On/off decisions cannot be solved with cones or quadratic costs.")
        self.used = "highs" if integer else (self.name or "highs") if linear else "clarabel"
        try:
            with warnings.catch_warnings():
                # The status is judged below.
                warnings.filterwarnings(
                    "ignore", r"\s*(Solution may be inacc|The problem is either)"
                )
                if self.used != "clarabel" or not self._solved_unrefined(problem):
                    problem.solve(**self._options(strict), warm_start=not integer)
        except cp.SolverError as error:
            raise SolveError(f"{self.used} failed: {error}") from None
        except ValueError as error:
            # This is how CVXPY meets a status that it does not know, such as a lack of memory.
            if "invalid solution" not in str(error):
                raise
            raise SolveError(f"{self.used} stopped without an answer.") from None
        if problem.status in (cp.INFEASIBLE, cp.INFEASIBLE_INACCURATE):
            raise InfeasibleError("No schedule satisfies the constraints.")
        if problem.status == INFEASIBLE_OR_UNBOUNDED:
            if problem.objective.expr.is_constant():
                raise InfeasibleError("No schedule satisfies the constraints.")
            self.run(cp.Problem(cp.Minimize(0), problem.constraints))  # raises if infeasible
        if problem.status in (cp.UNBOUNDED, cp.UNBOUNDED_INACCURATE, INFEASIBLE_OR_UNBOUNDED):
            raise UnboundedError("The objective can fall without end.")
        if problem.status == cp.USER_LIMIT:
            limit = "its limit" if self.time_limit_s is None else f"{self.time_limit_s:g} s"
            raise SolveError(
                f"No answer was proven within {limit}. Allow more time or a wider gap."
            )
        if problem.status != cp.OPTIMAL:
            raise SolveError(f"{self.used} proved no optimum: its status is '{problem.status}'.")
        if not integer:
            return float(problem.value)
        # HiGHS never sees the objective's constant, so only its difference carries over.
        info = problem.solver_stats.extra_stats
        return float(problem.value) - (info.objective_function_value - info.mip_dual_bound)

    def close_at_no_cost(self, entries: list[tuple[Any, np.ndarray]]) -> bool:
        """Move the last answer to an equally good one with these entries at zero, if one is found.

        HiGHS goes on from its last basis, which takes a few pivots in place of a whole solve.
        """
        # CVXPY has no public way to its solver. Without one, the caller solves afresh.
        kept = getattr(self._last, "_solver_cache", {}).get(cp.HIGHS)
        if self.used != "highs" or kept is None:
            return False
        highs, start = kept[0], kept[1]["param_prob"].var_id_to_col
        variables = self._last.variables()
        if any(v.id not in start for v in (*variables, *(v for v, _ in entries))):
            return False
        closed = np.concatenate([start[v.id] + np.flatnonzero(where.T) for v, where in entries])
        before = highs.getObjectiveValue()
        highs.changeColsBounds(len(closed), closed, 0.0 * closed, 0.0 * closed)
        highs.run()
        is_tie = highs.getObjectiveValue() - before <= 1e-8 * abs(self._last.value) + 1e-9
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal or not is_tie:
            return False
        values = np.array(highs.getSolution().col_value)
        for v in variables:
            v.save_value(values[start[v.id] : start[v.id] + v.size].reshape(v.shape, order="F"))
        return True

    def _solved_unrefined(self, problem: cp.Problem) -> bool:
        """Clarabel spends a third of its time refining steps, and mostly converges without.

        It judges convergence by the same tolerances either way.
        """
        with suppress(cp.SolverError):
            problem.solve(**self._options(False) | {REFINE: False})
            return problem.status == cp.OPTIMAL
        return False

    def _options(self, strict: bool) -> dict[str, Any]:
        options: dict[str, Any] = {}
        if self.time_limit_s is not None:
            options["time_limit"] = max(0.0, self._started + self.time_limit_s - time.monotonic())
        if self.used == "clarabel":
            # Left to itself, Clarabel turns to a factoriser that is slower on coupled hubs.
            return {"solver": cp.CLARABEL, "direct_solve_method": "qdldl", REFINE: True, **options}
        options |= {"mip_rel_gap": self.mip_gap, "mip_abs_gap": 1e-9}
        if strict:
            options["mip_feasibility_tolerance"] = 1e-10
        if self.used == "highs-ipm":
            options["solver"] = "ipm"
        return {"solver": cp.HIGHS, "highs_options": options}


def _constant(problem: cp.Problem) -> float:
    if not all(constraint.value() for constraint in problem.constraints):
        raise InfeasibleError("No schedule satisfies the constraints.")
    return float(problem.objective.value)
