"""Runs the comparison, one process at a time, and keeps each run in bench/data/comparison.json.

This machine's saved runs are not repeated, so an interrupted comparison resumes. To measure
afresh, pass --again, with --tool or --case to limit it.
"""

import argparse
import json
import os
import resource
import signal
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path
from typing import Any

from bench import records
from bench.hub import CASES, MIP_GAP
from bench.measure import peak_mb

TOOLS = ["hubflex", "highs", "pypsa", "solph"]
PEERS = ["pypsa", "solph"]
REPEATS = 3
LONG_RUN_S = 20
"""A run that takes longer than this is not repeated."""


def measure(python: str, tool: str, case: str, *folder: str) -> dict[str, Any]:
    """One run in a fresh process, which the system stops at the case's cap."""
    cap = CASES[case].cap_s
    load = os.getloadavg()[0]
    with tempfile.TemporaryFile("w+") as log:
        child = subprocess.Popen(
            [python, "-m", "bench.measure", tool, case, *folder],
            cwd=records.ROOT,
            env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
            stdout=log,
            stderr=log,
            # At its hard limit a process is killed, and leaves no core file.
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (cap, cap)),
        )
        _, status, usage = os.wait4(child.pid, 0)
        log.seek(0)
        lines = log.read().splitlines()
    run = {k: v for line in lines if line.startswith('{"') for k, v in json.loads(line).items()}
    spent = usage.ru_utime + usage.ru_stime
    if "objective" not in run:
        if -os.waitstatus_to_exitcode(status) not in (signal.SIGKILL, signal.SIGXCPU):
            sys.exit("\n".join([*lines[-30:], f"{tool} failed on {case}."]))
        run |= {"capped": True, "total_s": spent - run.get("import_s", spent)}
    run = {key: round(value, 4) if key.endswith("_s") else value for key, value in run.items()}
    return run | {"peak_mb": peak_mb(usage), "load": round((load + os.getloadavg()[0]) / 2, 1)}


def save_matrix(case: str, folder: Path) -> str:
    if not folder.exists():
        folder.mkdir()
        command = [sys.executable, "-m", "bench.measure", "hubflex", case, str(folder)]
        subprocess.run(command, cwd=records.ROOT, check=True, capture_output=True)
    return str(folder)


def is_complete(runs: list[dict[str, Any]]) -> bool:
    return len(runs) >= REPEATS or any("capped" in r or r["total_s"] > LONG_RUN_S for r in runs)


def disagreements(cells: dict[str, Any]) -> list[str]:
    """The cases in which two runs found different costs."""
    faults = []
    for case, tools in cells.items():
        costs = [run["objective"] for runs in tools.values() for run in runs if "objective" in run]
        tolerance = MIP_GAP if CASES[case].exclusive else 1e-8
        if costs and max(costs) - min(costs) > tolerance * abs(max(costs)):
            faults.append(f"{case}: the objectives range from {min(costs)} to {max(costs)}.")
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.run", description=__doc__)
    parser.add_argument("--peers", default=sys.executable, help="a Python that has the peers")
    parser.add_argument("--tool", nargs="+", choices=TOOLS, default=TOOLS)
    parser.add_argument("--case", nargs="+", choices=list(CASES), default=list(CASES))
    parser.add_argument("--again", action="store_true", help="drop the chosen runs first")
    options = parser.parse_args()

    data = records.read("comparison")
    if not data or data["machine"] != records.machine():
        if data and (options.tool, options.case) != (TOOLS, list(CASES)):
            parser.error("the saved runs are from another machine, so measure all tools and cases.")
        data = {"machine": records.machine(), "cells": {}}
    for case in options.case:
        cell = data["cells"].setdefault(case, {})
        tools = [tool for tool in options.tool if tool not in CASES[case].without]
        cell |= {tool: [] for tool in tools if options.again or tool not in cell}
    with tempfile.TemporaryDirectory() as scratch:
        # Everything takes turns, so that a busy spell does not fall on one tool alone.
        for turn, case, tool in product(range(REPEATS), options.case, options.tool):
            runs = data["cells"][case].get(tool)
            if runs is None or len(runs) > turn or is_complete(runs):
                continue
            folder = [save_matrix(case, Path(scratch, case))] if tool == "highs" else []
            python = options.peers if tool in PEERS else sys.executable
            runs.append(run := measure(python, tool, case, *folder))
            records.write("comparison", data)
            bound = ">" if "capped" in run else " "
            print(f"{case:22}{tool:9}{bound}{run['total_s']:7.2f} s", flush=True)
    sys.exit("\n".join(disagreements(data["cells"])) or None)


if __name__ == "__main__":
    main()
