"""Figures, tables and source code: numbered and saved in the book, and plain in JupyterLab."""

import inspect
import io
import json
import math
import numbers
import re
import textwrap
import warnings
from typing import TYPE_CHECKING, Any

import pandas as pd

from hubflex.book.layout import outbox, write
from hubflex.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WIDEST = 7  # Columns that fit across a page.


def _display(bundle: dict[str, Any], **metadata: Any) -> None:
    from IPython.display import display

    display(bundle, raw=True, metadata=metadata)


def inline(*values: Any) -> None:
    """Hand the values of a Markdown cell's {eval} roles to the page."""
    for value in values:
        if not isinstance(value, str | numbers.Integral):
            raise InputError(f'Give {value!r} a format in the prose, as in f"{{value:.1f}}".')
    _display({"text/plain": json.dumps([str(value) for value in values])})


def _one_line(text: str) -> str:
    return re.sub(r"(?<=\d) %", "\u00a0%", re.sub(r"[ \t\r\n]+", " ", text).strip())


def cell_text(value: Any, digits: int | None = None) -> str:
    """A table's cell. A number has `digits` decimals, or else about four figures."""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if isinstance(value, list | tuple | dict):
        return _one_line(exact_text(value))
    if pd.isna(value):
        return ""
    if isinstance(value, float) and math.isfinite(value):
        if digits is None:
            text = f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 9) + 0:.4g}"
        else:
            text = f"{round(value, digits) + 0:,.{digits}f}"
        return re.sub("^-", "−", text)
    return _one_line(str(value)).replace("|", r"\|")


def exact_text(value: Any) -> str:
    """An input as it was given, with nothing rounded away."""
    if isinstance(value, list | tuple):
        return ", ".join(map(_grouped, value))
    if isinstance(value, dict):
        return "; ".join(f"{key}: {_grouped(item)}" for key, item in value.items())
    return f"{value:.8g}" if isinstance(value, float) else cell_text(value)


def _grouped(value: Any) -> str:
    text = exact_text(value)
    return f"({text})" if isinstance(value, list | tuple | dict) else text


def markdown_table(table: pd.DataFrame, digits: int | dict[str, int] | None = None) -> str:
    places = [digits.get(name) if isinstance(digits, dict) else digits for name in table.columns]
    is_number = [kind.kind in "iuf" for kind in table.dtypes]
    rows = [list(map(cell_text, table.columns)), ["--:" if n else ":--" for n in is_number]]
    rows += [list(map(cell_text, row, places)) for row in table.itertuples(index=False)]
    if len(table.columns) > WIDEST:
        _fold_published(rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _fold_published(rows: list[list[str]]) -> None:
    """Move each column of published values into ours, as a second line."""
    heads = rows[0]
    for at in reversed(range(len(heads) - 1)):
        name = heads[at].removesuffix(", ours")
        if heads[at + 1] == f"{name}, paper":
            heads[at], heads[at + 1] = name, "paper"
            for row in rows:
                if (theirs := row.pop(at + 1)) and row is not rows[1]:
                    row[at] += f" [({theirs})]{{.published}}"


class Exhibits:
    """`number` is the paper's own, such as 8 or "a1", or else a name for one of the book's."""

    name: str

    def say(self, text: str, book: str | None = None) -> None:
        """Show Markdown that code has written. `book` replaces it in the rendered book."""
        text = inspect.cleandoc(text) if "```" not in text else text
        _display({"text/markdown": text}, myst=text if book is None else book)

    def holds(self, condition: Any, sentence: str) -> None:
        """Stop the build if the prose is no longer true. A reader who experiments is warned."""
        if not condition:
            if outbox():
                raise AssertionError(f"The prose says what is not so: {sentence}")
            warnings.warn(f"With these inputs it is no longer so that: {sentence}", stacklevel=2)

    def source(self, *objects: Any, folded: bool = False) -> None:
        """Show the code of modules, classes or functions. A long listing is better folded."""
        code = "\n\n".join(textwrap.dedent(inspect.getsource(item)) for item in objects)
        listing = f"````python\n{code}````"
        names = ", ".join(f"`{item.__name__.rpartition('.')[2]}`" for item in objects)
        fold = f":::{{dropdown}} The code of {names}\n{listing}\n:::"
        self.say(listing, fold if folded else None)

    def figure(self, figure: "Figure", number: int | str, caption: str, *, alt: str) -> None:
        import matplotlib.pyplot as plt

        stem, label, caption = self._identify("fig", "Figure", number, caption)
        buffer, alt = io.BytesIO(), " ".join(alt.split())
        figure.savefig(buffer, format="png", dpi=150, metadata={"Software": None})
        plt.close(figure)
        if not self._keep(f"figures/{stem}.png", buffer.getvalue()):
            _display({"image/png": buffer.getvalue(), "text/plain": alt})
        options = f":name: {label}\n:alt: {json.dumps(alt, ensure_ascii=False)}"
        self.say(caption, f"```{{figure}} figures/{stem}.png\n{options}\n\n{caption}\n```")

    def table(
        self,
        table: pd.DataFrame,
        number: int | str,
        caption: str,
        *,
        digits: int | dict[str, int] | None = None,
        shown: pd.DataFrame | None = None,
    ) -> None:
        """Save a table as CSV, and show it, or `shown` in its place. An index needs a name."""
        stem, label, caption = self._identify("table", "Table", number, caption)
        table, shown = _flat(table), _flat(table if shown is None else shown)
        content = table.to_csv(index=False, float_format="%.8g", lineterminator="\n")
        self._keep(f"tables/{stem}.csv", content.encode())
        text = markdown_table(shown, digits)
        plain = re.sub(r"\[([^][]*)\]\{[.#][^}]*\}", r"\1", text)
        self.say(f"{caption}\n\n{plain}", f":::{{table}} {caption}\n:name: {label}\n\n{text}\n:::")

    @staticmethod
    def beside(ours: pd.DataFrame, paper: pd.DataFrame) -> pd.DataFrame:
        """Our table with the published value after each column that the paper has too."""
        columns = {}
        for name in ours:
            columns[f"{name}, ours" if name in paper else name] = ours[name]
            if name in paper:
                columns[f"{name}, paper"] = paper[name]
        return pd.DataFrame(columns).rename_axis(ours.index.names)

    def _identify(self, prefix: str, word: str, number: int | str, caption: str) -> list[str]:
        text, caption = str(number), _one_line(caption)
        if not re.fullmatch(r"[a-z0-9-]+", text):
            raise InputError(f"'{text}' cannot name a file: use a-z, 0-9 and hyphens.")
        if re.fullmatch(r"[a-z]?\d+", text):
            stem = f"{prefix}-{text:0>2}"
            label, caption = stem, f"**After the paper's {word} {text.upper()}.** {caption}"
        else:
            stem, label = f"extra-{text}", f"{prefix}-{text}"
        return [stem, f"{self.name or 'front'}-{label}", caption]

    def _keep(self, name: str, content: bytes) -> bool:
        if folder := outbox():
            if (folder / name).exists():
                raise InputError(f"This page makes {name} twice.")
            write(folder / name, content)
        return folder is not None


def _flat(table: pd.DataFrame) -> pd.DataFrame:
    """The index as columns, unless it only counts the rows, and one line of headings."""
    if isinstance(table.columns, pd.MultiIndex):
        table = table.set_axis([", ".join(map(str, name)) for name in table.columns], axis=1)
    if not any(table.index.names) and pd.api.types.is_integer_dtype(table.index):
        return table
    return table.reset_index(names=[n or " " * (i + 1) for i, n in enumerate(table.index.names)])
