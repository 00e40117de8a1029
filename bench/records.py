"""The measured figures in bench/data, and the machine that they are from."""

import json
import os
import platform
import re
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "bench/data"


def read(name: str) -> Any:
    """A file's figures, or `None` if nothing has been measured."""
    path = DATA / f"{name}.json"
    return json.loads(path.read_text("utf-8")) if path.exists() else None


def write(name: str, figures: Any) -> None:
    """Replace a file in one step. Each innermost record takes one line."""
    text = re.sub(
        r"\{[^{}\[\]]*\}",
        lambda record: json.dumps(json.loads(record[0])),
        json.dumps(figures, indent=1),
    )
    DATA.mkdir(exist_ok=True)
    draft = DATA / f"{name}.draft"
    draft.write_text(text + "\n", "utf-8")
    draft.replace(DATA / f"{name}.json")


def machine() -> dict[str, Any]:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    affinity = getattr(os, "sched_getaffinity", None)
    return {
        "processor": named[1] if named else platform.processor() or platform.machine(),
        "cores": len(affinity(0)) if affinity else os.cpu_count(),
        "memory_gb": round(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
    }
