"""Times the book and the tests, and keeps the figures in bench/data/book.json.

It empties _build, and then computes nothing twice but the pages. Use an otherwise idle machine.
"""

import argparse
import os
import shutil
import subprocess
import sys
import time

from hubflex.book.layout import papers

from bench import records
from bench.measure import peak_mb

HUBFLEX = [sys.executable, "-c", "from hubflex.cli import main; main()"]


def timed(command: list[str]) -> dict[str, float]:
    """Wall and CPU seconds of a command with its children, and the largest of them in MB."""
    settings = {key: value for key, value in os.environ.items() if not key.startswith("HUBFLEX_")}
    figures, began = {"load_before": round(os.getloadavg()[0], 1)}, time.monotonic()
    child = subprocess.Popen(
        command, cwd=records.ROOT, env=settings, stderr=subprocess.PIPE, text=True
    )
    for line in child.stderr or ():
        print(line, end="", file=sys.stderr)
        if line.startswith("Pages:"):
            figures["before_pages_s"] = round(time.monotonic() - began, 1)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit("That step failed. The figures of the book are unchanged.")
    return figures | {
        "wall_s": round(time.monotonic() - began, 1),
        "cpu_s": round(usage.ru_utime + usage.ru_stime, 1),
        "peak_mb": peak_mb(usage),
    }


def time_book() -> dict[str, object]:
    shutil.rmtree(records.ROOT / "_build", ignore_errors=True)
    return {
        "papers": {name: timed([*HUBFLEX, "reproduce", name, "--draws", "0"]) for name in papers()},
        "rest": timed([*HUBFLEX, "book", "--draws", "0"]),
        "ensembles": timed([*HUBFLEX, "book"]),
        "unchanged": timed([*HUBFLEX, "book"]),
    }


def time_tests() -> dict[str, object]:
    subprocess.run(["make", "setup"], cwd=records.ROOT, check=True)
    return {"tests": timed(["make", "test", "ARGS="])}


def main() -> None:
    parts = {"tests": time_tests, "book": time_book}
    parser = argparse.ArgumentParser(prog="python -m bench.book", description=__doc__)
    parser.add_argument("--only", choices=parts, help="keep the other part's figures")
    only = parser.parse_args().only
    saved = records.read("book") or {}
    data = saved if saved.get("machine") == records.machine() else {"machine": records.machine()}
    for name in [only] if only else parts:
        data |= parts[name]()
        records.write("book", data)
        # The tests hold the manual's page to these figures.
        subprocess.run([sys.executable, "-m", "bench.page"], cwd=records.ROOT, check=True)


if __name__ == "__main__":
    main()
