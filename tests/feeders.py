"""Feeders that the network's tests share."""

from pathlib import Path

import hubflex as hf
import numpy as np
import pandas as pd

DATA = Path(__file__).parents[1] / "data/mansouri2021"


def case33(**keys):
    buses, lines = (pd.read_csv(DATA / f"{name}.csv") for name in ("buses", "lines"))
    return hf.Feeder(buses=buses, lines=lines, base_kv=12.66, **keys)


def line(one, other, **keys):
    return {"from_bus": one, "to_bus": other, "r_ohm": 10, "x_ohm": 5, **keys}


def chain(max_a=None, **keys):
    """At 10 kV, each of its two lines drops 1e-4 pu per kW and half that per kvar."""
    lines = [line("a", "b"), line("c", "b", max_a=max_a)]
    return hf.Feeder(**{"buses": ["a", "b", "c"], "lines": lines, "base_kv": 10} | keys)


def random_tree(seed, size=12, **keys):
    """Lines in any order and direction, and loads of either sign."""
    rng = np.random.default_rng(seed)
    lines = [
        line(*rng.permutation([bus, rng.integers(bus)]).tolist(), r_ohm=r, x_ohm=x)
        for bus in rng.permutation(range(1, size)).tolist()
        for r, x in [rng.uniform(0.1, 2, 2)]
    ]
    buses = [
        {"name": bus, "load_kw": rng.uniform(-100, 300), "load_kvar": rng.uniform(-50, 100)}
        for bus in range(size)
    ]
    return hf.Feeder(buses=buses, lines=lines, base_kv=11, **keys)


def table_loads(feeder):
    return np.array([[[bus.load_kw], [bus.load_kvar]] for bus in feeder.buses]).swapaxes(0, 1)
