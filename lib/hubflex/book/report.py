"""What every paper's chapter shows alike: its inputs, its verdicts, and how sure they are."""

import textwrap
from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import Any

import pandas as pd

from hubflex.book.claims import VARIED
from hubflex.book.ensemble import driver
from hubflex.book.exhibits import Exhibits, cell_text, exact_text
from hubflex.book.records import EVIDENCE, read_records
from hubflex.book.sweep import DRAWS

HOLDS, FAILS, NO_ANSWER = "#0072B2", "#D55E00", "#999999"


class Report(Exhibits, ABC):
    @abstractmethod
    def claims(self) -> pd.DataFrame: ...

    @abstractmethod
    def draws(self) -> list[dict[str, Any]]: ...

    def inputs_table(self, *origins: str, caption: str = "", without: Collection[str] = ()) -> None:
        """The records with these origins, or all, but for those that another table shows."""
        rows = []
        for name, record in read_records(self.name).items():
            if record.origin in (origins or EVIDENCE) and name not in without:
                drawn = " to ".join(map(exact_text, record.range or []))
                drawn = drawn or " or ".join(map(exact_text, record.choices or []))
                notes = [getattr(record, field) for field in EVIDENCE[record.origin]]
                if record.origin == "calibrated":
                    notes = [f"Fitted to {record.anchor}", record.reason]
                rows.append(
                    {
                        "Name": name,
                        "Input": record.about,
                        "Value": record.file or exact_text(record.value),
                        "Unit": record.unit,
                        "Drawn from": drawn if record.vary else "",
                        "Origin": record.origin,
                        "Basis": ". ".join(note.strip().rstrip(".") for note in notes if note),
                    }
                )
        table = pd.DataFrame(rows)
        shown = table.drop(columns=["Name", "Unit"]).assign(
            Input=table["Input"] + " `" + table["Name"] + "`",
            Value=list(map(_with_unit, table["Value"], table["Unit"])),
        )
        shown = shown.loc[:, (shown != "").any()]
        shown = shown.drop(columns="Origin") if len(origins) == 1 else shown
        caption = caption or f"Inputs whose origin is {' or '.join(origins or EVIDENCE)}."
        self.table(table, "-".join(["inputs", *origins]), caption, shown=shown)

    def claims_table(self) -> None:
        """Every claim with its verdict. Link to one by its id: `[W03](#w03)`."""
        claims = self.claims()
        rows = [
            {
                "Claim": f"[{claim.Index}]{{#{claim.Index.lower()}}}",
                "The paper says": f"{_statement(claim)} [{claim.where}]{{.where}}",
                "Paper": _quantity(claim.published, claim.unit),
                "Ours": _quantity(_rounded(claim.computed, claim.unit), claim.unit),
                "Verdict": f"[{claim.verdict}]{{.verdict .{claim.verdict.replace(' ', '-')}}}",
                "Holds in": f"{claim.holds * claim.draws:.0f}/{claim.draws}" if claim.draws else "",
            }
            for claim in claims.itertuples()
        ]
        shown = pd.DataFrame(rows)
        caption = "The paper's claims, and our verdicts on the stated inputs."
        if claims["draws"].any():
            caption += """ The last column counts the draws of the uncertain inputs in which
                the claim is reproduced or has the same direction."""
        if failed := sum(bool(draw["error"]) for draw in self.draws()):
            caption += f" The {failed} that failed count against every claim."
        self.table(claims, "claims", caption, shown=shown.loc[:, (shown != "").any()])

    def ensemble(self) -> None:
        """The spread of each finding over the draws, what moves it most, and what failed."""
        claims, draws = self.claims().query(f"kind in {VARIED}"), self.draws()
        if not draws:
            return self.say("This build made no draws, so it cannot say how sure the verdicts are.")
        failed = [draw for draw in draws if draw["error"]]
        text = f"Of the {len(draws)} draws, {len(failed) or 'none'} failed."
        if len(draws) < DRAWS:
            text += f" **These are fewer draws than the book's {DRAWS}, to save time.**"
        self.say(text)
        self.figure(
            _spread(claims, draws),
            "spread",
            """Each dot is one draw of the uncertain inputs. The black line is the published
            value, the band is within 20 % of it, and the diamond is our value on the stated
            inputs. Bars count the draws in which a statement holds.""",
            alt=f"For each of {len(claims)} claims, its values in {len(draws)} draws.",
        )
        self._drivers(claims, draws)
        if failed:
            rows = [{"Inputs": cell_text(d["inputs"]), "Error": d["error"]} for d in failed]
            table = pd.DataFrame(rows)
            causes = table["Error"].str.replace(r"(?s)^\w+: |(?<=\.) .*", "", regex=True)
            shown = causes.value_counts().rename("Draws").to_frame()
            caption = "Why draws failed. The saved table has each one's inputs and whole error."
            self.table(table, "failed-draws", caption, shown=shown)

    def _drivers(self, claims: pd.DataFrame, draws: list[dict[str, Any]]) -> None:
        records, rows = read_records(self.name), []
        for id_ in claims.index:
            solved = [draw for draw in draws if draw["values"].get(id_) is not None]
            if found := driver([d["inputs"] for d in solved], [d["values"][id_] for d in solved]):
                name, _, choice = found[0].partition(" = ")
                about = records[name].about + (f": {choice}" if choice else "")
                rows.append([id_, about, found[1], "clear" if found[2] < 0.05 else "may be chance"])
        if rows:
            table = pd.DataFrame(rows, columns=["Claim", "Input", "Rank correlation", "Evidence"])
            count = sum(not draw["error"] for draw in draws)
            caption = f"""The input that moves each finding most. With only {count} results,
                some input always looks important: the evidence is clear only if under 5 % of
                random shuffles give any input so strong a correlation. Findings that never
                change are left out."""
            self.table(table, "drivers", caption, digits=2)


def _statement(claim: Any) -> str:
    return str(claim.statement).replace("CO2", "CO₂")


def _with_unit(value: str, unit: str) -> str:
    if value.endswith(".csv"):
        return f"{value}, in {unit}" if unit else value
    return f"{int(value):,} {unit}" if value.isdigit() else f"{value} {unit}"


def _rounded(value: Any, unit: str) -> Any:
    """Stand-in inputs give a percentage to three figures at best."""
    return float(f"{value:.3g}") if unit == "%" else value


def _quantity(value: Any, unit: str) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    space = " " if len(unit) > 3 else "\u00a0"  # a long unit may wrap
    return f"{cell_text(float(value))}{space}{unit}".strip()


def _spread(claims: pd.DataFrame, draws: list[dict[str, Any]]) -> Any:
    from hubflex.plots import panels

    figure, axes = panels(len(claims), height=0.6 * len(claims) + 0.2, squeeze=False)
    for ax, claim in zip(axes[:, 0], claims.itertuples(), strict=True):
        label = textwrap.fill(f"{claim.Index}  {_statement(claim)}", 48)
        ax.set_ylabel(label, rotation=0, ha="right", va="center", fontsize=8.5, labelpad=8)
        ax.set(yticks=[], ylim=(-1, 1))
        ax.grid(False)
        ax.tick_params(labelsize=8, pad=1)
        ax.spines[["left", "top", "right"]].set_visible(False)
        if claim.kind == "fact":
            held, start = round(claim.holds * claim.draws), 0
            parts = [(held, HOLDS, "true"), (claim.draws - held - claim.failed, FAILS, "false")]
            for count, colour, word in [*parts, (claim.failed, NO_ANSWER, "failed")]:
                if count:
                    bar = ax.barh(0, count, 1.5, start, color=colour)
                    text = f"{count} {word}" if count > claim.draws / 8 else str(count)
                    ax.bar_label(bar, [text], label_type="center", color="white", fontsize=8.5)
                start += count
            ax.set(xlim=(0, claim.draws), xticks=[])
            ax.spines["bottom"].set_visible(False)
            continue
        values = [v for draw in draws if (v := draw["values"].get(claim.Index)) is not None]
        heights = [(index * 0.618) % 1 * 1.2 - 0.6 for index in range(len(values))]
        ax.axvspan(0.8 * claim.published, 1.2 * claim.published, color="0.9", linewidth=0)
        ax.axvline(claim.published, color="black", linewidth=1.5)
        ax.scatter(values, heights, s=14, color=HOLDS, alpha=0.75, linewidths=0, zorder=3)
        ax.scatter(claim.computed, 0, s=45, marker="D", c="#F0E442", edgecolors="k", zorder=4)
        ax.update_datalim([(0, 0)])
        ax.use_sticky_edges = False
        ax.margins(x=0.04)
        note = claim.unit + (f"\n{claim.failed} failed" if claim.failed else "")
        ax.annotate(note, (1.01, 0.5), xycoords="axes fraction", va="center", fontsize=8.5)
    return figure
