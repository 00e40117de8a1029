"""One run of one tool on one case, in a process of its own.

    python -m bench.measure TOOL CASE [FOLDER]

Each stage prints a line of JSON as it ends, so a run that is stopped at its cap still says how far
it came. With FOLDER, a tool saves there the first matrix that it gives to HiGHS, and stops; the
tool "highs" solves that matrix.
"""

import json
import os
import resource
import sys
import time
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

import highspy

from bench.hub import CASES

PACKAGES = {"solph": "oemof.solph", "highs": "highspy"}
# Pyomo redirects standard output while the solver runs.
_OUTPUT = os.dup(1)


def peak_mb(usage: resource.struct_rusage | None = None) -> float:
    """The largest resident memory of this process, or of the one that `usage` describes."""
    peak = (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss
    return round(peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024), 1)


def report(**facts: Any) -> None:
    os.write(_OUTPUT, f"\n{json.dumps(facts)}\n".encode())


def watch_highs(began: float, save_in: Path | None) -> None:
    """Give every tool one thread, and time its calls of the solver."""
    run, calls = highspy.Highs.run, []

    def timed(solver: highspy.Highs) -> Any:
        solver.setOptionValue("threads", 1)
        if save_in:
            solver.writeModel(str(save_in / "matrix.mps"))
            solver.writeOptions(str(save_in / "options.set"))
            sys.exit()
        start = time.process_time()
        if not calls:
            report(build_s=start - began, build_mb=peak_mb())
        status = run(solver)
        calls.append(time.process_time() - start)
        report(solver_s=sum(calls), solves=len(calls), solved_s=time.process_time() - began)
        return status

    highspy.Highs.run = timed


def solve_saved(folder: Path) -> None:
    """The floor: the solver's own time. Reading the files is not counted."""
    solver = highspy.Highs()
    solver.readOptions(str(folder / "options.set"))
    solver.readModel(str(folder / "matrix.mps"))
    start = time.process_time()
    solver.run()
    report(total_s=time.process_time() - start, objective=solver.getObjectiveValue())


def main(tool: str, name: str, folder: str | None = None) -> None:
    module = None if tool == "highs" else import_module(f"bench.tools.{tool}")
    version = metadata.version(PACKAGES.get(tool, tool))
    report(version=version, import_s=time.process_time(), import_mb=peak_mb())
    if module is None:
        return solve_saved(Path(str(folder)))
    began = time.process_time()
    watch_highs(began, Path(folder) if folder else None)
    objective = module.solve(CASES[name])
    report(total_s=time.process_time() - began, objective=objective)


if __name__ == "__main__":
    main(*sys.argv[1:])
