"""A feeder, drawn from its own tables."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.figure import Figure

from hubflex.network.feeder import Feeder
from hubflex.plots.style import GREY, INK, colour, panels, plain


def _layout(tree: nx.DiGraph) -> dict[int, tuple[int, int]]:
    """The longest branch runs straight on. The others stack outward, so that none cross."""
    length: dict[int, int] = {}
    for bus in nx.dfs_postorder_nodes(tree, 0):
        length[bus] = 1 + max((length[child] for child in tree[bus]), default=0)
    skyline = {side: np.zeros(length[0] + 1, dtype=int) for side in (-1, 1)}
    place = {}

    def lay(bus: int, x: int, lane: int) -> None:
        branches = []
        for along in range(x, x + length[bus]):
            place[bus] = (along, lane)
            children = sorted(tree[bus], key=length.__getitem__, reverse=True)
            branches += [(child, along + 1) for child in children[1:]]
            bus = children[0] if children else bus
        for child, start in reversed(branches):
            span = slice(start - 1, start + length[child])
            side = int(np.sign(lane)) or min(skyline, key=lambda side: skyline[side][span].max())
            skyline[side][span] = height = int(skyline[side][span].max()) + 1
            lay(child, start, side * height)

    lay(0, 0, 0)
    return place


def draw_feeder(feeder: Feeder, marks: Mapping[str, str] | None = None, ax: Any = None) -> Figure:
    """A feeder as a tree from its substation. `marks` gives some buses a label."""
    marks = {str(bus): label for bus, label in (marks or {}).items()}
    near, far = feeder.ends
    tree = nx.DiGraph(zip(near.tolist(), far.tolist(), strict=True))
    place = _layout(tree)
    xs, ys = np.array([place[bus] for bus in range(len(tree))]).T
    if ax is None:
        _, ax = panels(height=float(np.clip(0.8 + 0.55 * np.ptp(ys), 1.6, 5.5)))
    for a, b in zip(near, far, strict=True):
        ax.plot([xs[a], xs[a], xs[b]], [ys[a], ys[b], ys[b]], color=GREY, lw=1.1, zorder=1)
    numbered = len(tree) <= 60
    ax.scatter(xs, ys, s=16 if numbered else 6, color=GREY, zorder=2)
    ax.scatter(0, 0, s=70, marker="s", color=INK, zorder=3)
    for bus, name in enumerate(feeder.bus_names if numbered else ()):
        ax.annotate(plain(name), place[bus], (3, -10), textcoords="offset points", size=7.5)
    for name, label in marks.items():
        at = place[feeder.position(name, "marks")]
        ax.scatter(*at, s=55, color=colour(feeder.carrier), zorder=3)
        backing: Any = {"fc": "white", "ec": "none", "pad": 0.6, "alpha": 0.85}
        ax.annotate(
            plain(label), at, (0, 7), textcoords="offset points", ha="center", size=8, bbox=backing
        )
    ax.set(xlim=(-0.7, xs.max() + 0.9), ylim=(ys.min() - 0.6, ys.max() + 0.7))
    ax.axis("off")
    return ax.figure
