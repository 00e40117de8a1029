"""The manual and the README say only what the code does."""

import re
from pathlib import Path

import hubflex as hf
import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "chapters/manual").rglob("*.md"))]
EXAMPLE = re.compile(r"```python\n((?:(?!```).)*)```\n\n```text\n(.*?)```", re.DOTALL)
WITH_EXAMPLES = [page for page in PAGES if EXAMPLE.search(page.read_text("utf-8"))]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.stem)
def test_examples_print_what_the_page_shows(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code, shown in EXAMPLE.findall(page.read_text("utf-8")):
        exec(code, names)
        assert capsys.readouterr().out.split() == shown.split()


def test_every_component_has_its_keys_on_a_page_with_an_example():
    text = "".join(page.read_text("utf-8") for page in WITH_EXAMPLES)
    exported = [getattr(hf, name) for name in hf.__all__]
    kinds = {kind.__name__ for kind in hf.Component.types().values() if kind in exported}
    assert kinds <= set(re.findall(r"```\{keys\} (\w+)", text))
