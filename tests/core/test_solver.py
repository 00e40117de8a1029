import cvxpy as cp
import hubflex as hf
import numpy as np
import pytest
from cvxpy.reductions.solvers.conic_solvers.highs_conif import HIGHS
from hubflex.base.component import Refinement
from hubflex.core.solver import Solver
from systems import battery, grid, load, office_hub, system


def knapsack():
    """Twelve units that run flat out or not at all, and whose sizes cannot quite meet the load."""
    sizes = np.random.default_rng(0).integers(100, 900, 12)
    built = system(1, gas=hf.Supply(carrier="gas", price=1), grid=grid(2), load=load(2000.5))
    for number, kw in enumerate(sizes):
        limit = {"gas": kw}
        built.add(
            f"u{number}",
            hf.Converter(input="gas", outputs={"electricity": 1}, min_kw=limit, max_kw=limit),
        )
    sums = (np.arange(2**12)[:, None] >> np.arange(12) & 1) @ sizes
    return built, 2 * 2000.5 - sums[sums <= 2000].max()


@pytest.mark.parametrize("gap", [0, 0.2])
def test_the_bound_and_the_cost_enclose_the_true_optimum(gap):
    built, optimum = knapsack()
    result = built.solve(mip_gap=gap)
    assert result.bound - 1e-6 <= optimum <= result.cost + 1e-6
    assert result.gap <= gap + 1e-9
    assert result.gap == pytest.approx(1 - result.bound / result.cost, abs=1e-9)


@pytest.mark.parametrize("solver", ["highs", "clarabel"])
def test_a_time_limit_never_passes_for_an_answer(solver):
    for built in (office_hub(), knapsack()[0]):
        with pytest.raises(hf.SolveError, match="within 0 s"):
            built.solve(time_limit_s=0, solver=solver)


def test_an_inaccurate_optimum_is_refused(monkeypatch):
    monkeypatch.setattr(cp.Problem, "status", cp.OPTIMAL_INACCURATE)
    with pytest.raises(hf.SolveError, match="optimal_inaccurate"):
        office_hub().solve()


def test_an_optimum_that_breaks_a_balance_is_refused(monkeypatch):
    solve = cp.Problem.solve

    def spoiled(problem, **options):
        solve(problem, **options)
        problem.variables()[0].save_value(problem.variables()[0].value + 0.5)

    monkeypatch.setattr(cp.Problem, "solve", spoiled)
    with pytest.raises(hf.SolveError, match=r"misses a limit by 0\.5"):
        system(grid=grid(1), load=load(1)).solve()


class Restless(hf.Component):
    def equations(self, batch):
        power = batch.variable()
        refinement = Refinement([], lambda solves: [power >= solves])
        return hf.Equations(flows={"electricity": -power}, refinement=refinement)


def test_corrections_that_never_settle_raise():
    with pytest.raises(hf.SolveError, match="did not settle"):
        system(1, grid=grid(1), unit=Restless()).solve()


@pytest.mark.parametrize(("dearer", "closes"), [(0, True), (0.01, False)])
def test_entries_are_closed_in_place_only_at_no_cost(dearer, closes):
    need = np.array([[1.0, 2, 3], [4, 5, 6]])
    one, other = (cp.Variable(need.shape, bounds=[0, 9]) for _ in range(2))
    solver = Solver()
    solver.run(cp.Problem(cp.Minimize(cp.sum(one + (1 + dearer) * other)), [one + other == need]))
    where = np.array([[True, True, False], [False, False, True]])
    assert solver.close_at_no_cost([(one, where), (other, ~where)]) == closes
    assert other.value == pytest.approx(need * where if closes else 0 * need)
    assert one.value + other.value == pytest.approx(need)


def test_an_integer_variable_of_the_users_gives_the_true_cost_and_no_prices():
    cheap = hf.Supply(carrier="electricity", price=1)
    model = system(1, cheap=cheap, grid=grid(2), load=load(25)).build()
    assert model.solve().price("electricity").tolist() == [1]
    blocks = cp.Variable(integer=True)
    result = model.solve(constraints=[model.output("cheap", "import_kw")[0] == 10 * blocks])
    assert (result.cost, result.objective) == pytest.approx((30, 30))
    assert result.price("electricity").isna().all()
    assert "Batch.binary" in result.notes[0]


@pytest.mark.parametrize("objective", [cp.Minimize(0), cp.Variable(2), "cost"])
def test_an_objective_is_one_number(objective):
    with pytest.raises(hf.InputError, match="objective must be one CVXPY expression"):
        system(grid=grid(1), load=load(1)).build().solve(objective)


def test_a_status_that_cvxpy_does_not_know_is_a_solve_error(monkeypatch):
    monkeypatch.setattr(HIGHS, "STATUS_MAP", {})
    with pytest.raises(hf.SolveError, match="highs"):
        system(grid=grid(1), load=load(1)).solve()


def test_a_huge_limit_lets_no_power_through_a_unit_that_is_off():
    def site(most):
        limits = {"min_kw": {"gas": 50}, "max_kw": {"gas": most}}
        return system(
            6,
            gas=hf.Supply(carrier="gas", price=1),
            engine=hf.Converter(input="gas", outputs={"electricity": 1}, **limits),
            store=battery(capacity_kwh=5, charge_efficiency=0.9),
            grid=grid(4, export_price=0),
            load=load(10),
        )

    # Every other hour the engine runs for 50, and the store then saves half of the next hour's 40.
    result = site(1e9).solve()
    assert (result.cost, result.bound) == pytest.approx((210, 210), rel=1e-4)
    with pytest.raises(hf.SolveError, match="cannot tell off from on"):
        site(1e12).solve()


@pytest.mark.parametrize("stalls", ["raises", "stops"])
def test_clarabel_refines_its_steps_where_it_stalls_without(monkeypatch, stalls):
    solve, refined = cp.Problem.solve, []

    def stalling(problem, **options):
        refined.append(options["iterative_refinement_enable"])
        if not refined[-1] and stalls == "raises":
            raise cp.SolverError
        solve(problem, **options, max_iter=200 if refined[-1] else 1)

    monkeypatch.setattr(cp.Problem, "solve", stalling)
    assert office_hub().solve(solver="clarabel").cost == pytest.approx(602.279015, abs=2e-5)
    assert refined[:2] == [False, True]
