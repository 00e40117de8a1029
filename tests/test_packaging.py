"""What is installed is the whole book, and what is pinned is what is asked for."""

import ast
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder
from hubflex.book.layout import read_tree
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
DECLARED = [
    Requirement(line)
    for lines in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values())
    for line in lines
    if not line.startswith("hubflex")
]


def test_the_wheel_holds_the_library_and_the_book_and_finds_them(tmp_path):
    [path] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(path) as wheel:
        wheel.extractall(tmp_path / "site")
    book = {"_config.yml", "_toc.yml"}
    book |= {f"{top}/{name}" for top in ("chapters", "data") for name in read_tree(ROOT / top)}
    expected = {*read_tree(ROOT / "lib/hubflex"), *(f"_book/{name}" for name in book)}
    assert set(read_tree(tmp_path / "site/hubflex")) == expected
    assert {path.name.split("-")[0] for path in (tmp_path / "site").iterdir()} == {"hubflex"}

    code = "import hubflex.chapters.wang2021 as w, hubflex.book.layout as l; "
    code += "print(l.is_installed(), *w.__path__, sep='\\n')"
    printed = subprocess.check_output(
        [sys.executable, "-E", "-c", code], cwd=tmp_path / "site", text=True
    )
    chapter = (tmp_path / "site/hubflex/_book/chapters/wang2021").resolve()
    assert printed.splitlines() == ["True", str(chapter)]


def test_every_dependency_is_pinned_within_its_range():
    pins = [Requirement(line) for line in (ROOT / "requirements.txt").read_text().splitlines()]
    assert {spec.operator for pin in pins for spec in pin.specifier} == {"=="}
    for wanted in DECLARED:
        found = [pin for pin in pins if pin.name == canonicalize_name(wanted.name)]
        versions = [spec.version for pin in found for spec in pin.specifier]
        assert versions and all(version in wanted.specifier for version in versions), wanted


def test_the_library_imports_only_what_it_declares():
    imported = set()
    for path in (ROOT / "lib").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    declared, homes = {canonicalize_name(r.name) for r in DECLARED}, packages_distributions()
    outside = imported - sys.stdlib_module_names - {"hubflex"}
    assert not {n for n in outside if declared.isdisjoint(map(canonicalize_name, homes[n]))}
