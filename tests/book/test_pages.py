"""Notebook pairs, exhibits, the table of contents and the repository's address."""

import copy
import re
import subprocess

import jupytext
import nbformat
import pandas as pd
import pytest
import yaml
from hubflex.book import Chapter, exhibits, layout, notebooks, render
from hubflex.errors import InputError

NOTEBOOKS = [path for chapter in ["", *layout.folders()] for path in notebooks.find(chapter)]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_each_ipynb_is_in_step_with_its_source(path):
    def content(file):
        cells = jupytext.read(file).cells
        assert not any(cell.get("outputs") for cell in cells)
        return [(cell.cell_type, cell.source, cell.metadata.get("tags")) for cell in cells]

    assert content(path.with_suffix(".ipynb")) == content(path), "Run `hubflex pair`."


def test_every_page_is_in_the_table_of_contents():
    root = layout.root()
    listed = set(re.findall(r"(?:file|root): (\S+)", (root / "_toc.yml").read_text("utf-8")))
    for pattern in re.findall(r"glob: (\S+)", (root / "_toc.yml").read_text("utf-8")):
        listed |= {p.relative_to(root).with_suffix("").as_posix() for p in root.glob(pattern)}
    pages = [*NOTEBOOKS, *root.glob("chapters/**/*.md")]
    names = {path.relative_to(root).with_suffix("").as_posix() for path in pages}
    assert {name for name in names - listed if not name.endswith("/run")} == set()
    assert listed <= names
    assert {path.with_suffix(".py") for path in root.glob("chapters/*/*.ipynb")} <= set(NOTEBOOKS)


def test_pairing_is_repeatable_and_leaves_the_source_the_newer(book):
    (twin, _) = notebooks.pair(["toy"])
    assert twin.stat().st_mtime <= twin.with_suffix(".py").stat().st_mtime
    assert notebooks.pair(["toy"]) == []


def test_folded_cells_in_a_row_unfold_as_one_unless_an_output_is_between():
    fold = '# %% tags=["hide-input"]\n'
    source = f"{fold}a = 1\n\n{fold}print(a)\n\n{fold}b = 2\n\n# %%\nc = 3\n".encode()
    executed = copy.deepcopy(notebooks.program(source))
    executed[1].outputs = [nbformat.v4.new_output("stream", text="1")]
    page = notebooks.page(source, notebooks.assemble(executed))
    cells = nbformat.reads(page.decode(), 4).cells
    assert [cell.source for cell in cells] == ["a = 1\n\nprint(a)", "b = 2", "c = 3"]
    assert cells[0].outputs[0].text == "1"


def test_a_table_is_saved_in_full_and_shown_rounded(book, tmp_path, monkeypatch):
    monkeypatch.setenv("HUBFLEX_OUTBOX", str(tmp_path))
    ours = pd.DataFrame(
        {"Cost": [1234.567, -0.001], "Gap": [1, 2]}, pd.Index(["a|b", "c"], name="Case")
    )
    table = Chapter.beside(ours, pd.DataFrame({"Cost": {"c": -2.0}}))
    Chapter("toy").table(table, "a1", "Costs.")
    assert (tmp_path / "tables/table-a1.csv").read_text().splitlines() == [
        'Case,"Cost, ours","Cost, paper",Gap',
        "a|b,1234.567,,1",
        "c,-0.001,-2,2",
    ]
    assert exhibits.markdown_table(table.reset_index(), 1).splitlines()[2:] == [
        r"| a\|b | 1,234.6 |  | 1 |",
        "| c | 0.0 | −2.0 | 2 |",
    ]
    with pytest.raises(InputError, match="twice"):
        Chapter("toy").table(table, "a1", "Costs.")


def test_a_wide_table_shows_published_values_under_ours():
    ours = pd.DataFrame([[1.0, 2.0, 3.0, 4.0, 5.0]], columns=list("abcde"))
    table = Chapter.beside(ours, (10 * ours).drop(columns="c").assign(e=float("nan")))
    head, rule, row = (line.split(" | ") for line in exhibits.markdown_table(table).splitlines())
    assert head[1:3] == ["b [(paper)]{.published}", "c"] and len(rule) == 5
    assert row[1:] == ["2 [(20)]{.published}", "3", "4 [(40)]{.published}", "5 |"]


def test_untrue_prose_stops_the_build_but_only_warns_a_reader(book, tmp_path, monkeypatch):
    with pytest.warns(UserWarning, match="it rises"):
        Chapter("toy").holds(False, "it rises")
    monkeypatch.setenv("HUBFLEX_OUTBOX", str(tmp_path))
    with pytest.raises(AssertionError, match="it rises"):
        Chapter("toy").holds(False, "it rises")


def test_a_number_in_prose_needs_a_format():
    with pytest.raises(InputError, match="format"):
        exhibits.inline(0.1 + 0.2)


@pytest.mark.parametrize(
    ("remote", "url"),
    [
        ("git@github.com:owner/my.repo.git", "https://github.com/owner/my.repo"),
        ("https://user:token@github.com/owner/repo", "https://github.com/owner/repo"),
        ("https://notgithub.com/owner/repo", None),
        ("../local", None),
    ],
)
def test_the_address_comes_from_a_github_remote_or_is_left_out(book, remote, url):
    subprocess.run(["git", "init", "-q", "-b", "trunk"], check=True)
    subprocess.run(["git", "remote", "add", "upstream", remote], check=True)
    config = yaml.safe_load(render.stage({}, [])["_config.yml"])
    assert config.get("repository") == (url and {"url": url, "branch": "trunk"})
    assert bool(config["launch_buttons"]["binderhub_url"]) == bool(url)


def test_an_input_of_several_levels_keeps_its_groups():
    value = {"main": [0.6, 1], "side": {"share": 0.4}}
    assert exhibits.exact_text(value) == "main: (0.6, 1); side: (share: 0.4)"
    assert exhibits.exact_text([[1, 2], [3, 4]]) == "(1, 2), (3, 4)"
