from itertools import product

import hubflex as hf
import numpy as np
import pytest
from hubflex.components.hvac import Hvac
from systems import grid, system

CURVE = (0.005, 0.3, -0.02, 0.025)
FAN = np.polynomial.Polynomial(CURVE)


def room(outdoor_c=0.0, **keys):
    usual = {"capacity_kwh_per_k": 8, "resistance_k_per_kw": 0.4, "min_c": 15, "max_c": 25}
    return hf.Room(outdoor_c=outdoor_c, **usual | keys)


def building(rooms, steps=2, heat_price=0.05, power=None, step="1h", scenarios=None, **keys):
    usual = {"rooms": list(rooms), "max_airflow_m3_s": 9, "fan_curve": CURVE, "cooling": "cooling"}
    return system(
        steps,
        step,
        scenarios,
        grid=power or grid(0.2),
        heat=hf.Supply(carrier="heat", price=heat_price),
        cold=hf.Supply(carrier="cooling", price=0.04),
        hvac=Hvac(**usual | keys),
        **rooms,
    )


def true_airflow(result, rooms, steps):
    total = 0
    for name in rooms:
        heat = result.output(name, "heat_kw").to_numpy()
        ends = result.output(name, "temperature_c").to_numpy().reshape(-1, steps)
        start = np.roll(ends, 1, axis=1).ravel()
        total += heat / (1.2 * np.where(heat > 0, 50 - start, 12.5 - start))
    return total


def cheapest_on_a_grid(heat_price, most, discomfort_price):
    """Every pair of temperatures of `room()` over two steps, 0.01 K apart."""
    ends = np.stack(np.meshgrid(*[np.linspace(15, 25, 1001)] * 2))
    starts, decay = ends[::-1], np.exp(-1 / 3.2)
    heat = (ends - decay * starts) / (0.4 * (1 - decay))
    airflow = heat / (1.2 * (50 - starts))
    cost = heat * np.reshape(heat_price, (2, 1, 1)) + 0.2 * FAN(airflow)
    cost += discomfort_price * abs(ends - 21)
    return cost.sum(axis=0)[((airflow >= 0) & (airflow <= most)).all(axis=0)].min()


@pytest.mark.parametrize(
    ("outdoor_c", "airflow", "carrier", "kw"),
    [(0, 52.5 / (1.2 * 29), "heat", 52.5 / 0.9), (31, 25 / (1.2 * 8.5), "cooling", 25 / 0.8)],
)
def test_a_steady_room_by_hand(outdoor_c, airflow, carrier, kw):
    site = building({"hall": room(outdoor_c)}, heating_efficiency=0.9, cooling_efficiency=0.8)
    result = site.solve()
    assert result.output("hvac", "airflow_m3_s").to_numpy() == pytest.approx(airflow)
    assert result.flow("electricity")["grid"].to_numpy() == pytest.approx(FAN(airflow))
    assert result.flow(carrier)["hvac"].to_numpy() == pytest.approx(-kw)


@pytest.mark.parametrize("most", [9, 2])
def test_the_best_schedule_lies_between_the_bound_and_the_answer(most):
    prices = [0.02, 0.3]
    result = building(
        {"hall": room(discomfort_price=0.5)}, heat_price=prices, max_airflow_m3_s=most
    ).solve()
    best = cheapest_on_a_grid(prices, most, 0.5)
    assert result.bound <= best
    assert result.cost == pytest.approx(best, rel=2e-3)
    assert result.gap < 0.01


@pytest.mark.parametrize("seed", range(6))
def test_any_answer_obeys_the_true_equations(seed):
    random = np.random.default_rng(seed)
    outdoor = {"scenarios": {"cold": random.uniform(-5, 8, 6), "hot": random.uniform(18, 28, 6)}}
    rooms = {
        name: room(outdoor, discomfort_price=random.uniform(0.1, 2), occupied=[0, 0, 1, 1, 1, 0])
        for name in ("east", "west", "core")
    }
    result = building(
        rooms,
        6,
        random.uniform(0.02, 0.3, 6),
        step="30min",
        scenarios={"cold": 0.5, "hot": 0.5},
        max_airflow_m3_s=4.5,
    ).solve()
    airflow = true_airflow(result, rooms, 6)
    assert 4.45 < airflow.max() < 4.5 + 1e-6  # the shared fan is at its limit
    assert result.output("hvac", "fan_kw").to_numpy() == pytest.approx(FAN(airflow), abs=1e-5)
    assert result.bound <= result.cost


def test_a_hard_limit_on_the_fans_supply_holds():
    site = building(
        {"hall": room(discomfort_price=0.5)}, heat_price=[0.02, 0.3], power=grid(0.2, max_kw=0.7)
    )
    result = site.solve()
    assert FAN(true_airflow(result, ["hall"], 2)).max() == pytest.approx(0.7, abs=1e-5)


def test_a_room_with_a_second_source_of_heat():
    site = building({"hall": room(band_k=2)}, heat_price=[0.05, 0.06])
    site.add("stove", hf.Supply(carrier="hall", price=0.0545))
    result = site.solve()
    start = np.roll(result.output("hall", "temperature_c"), 1)
    airflow = result.output("hvac", "heating_kw").to_numpy() / (1.2 * (50 - start))
    assert result.output("hvac", "fan_kw").to_numpy() == pytest.approx(FAN(airflow), abs=1e-5)


def test_paid_to_take_heat_it_still_never_heats_and_cools_at_once():
    result = building({"hall": room()}, heat_price=-1).solve()
    assert result.output("hvac", "cooling_kw").to_numpy() == pytest.approx(0, abs=1e-6)


def test_airflow_in_steps_matches_enumeration():
    steps, prices, decay = (0.3, 0.5, 0.7, 1.1), np.array([0.02, 0.3]), np.exp(-1 / 3.2)
    sums = {np.dot(on, steps) for on in product((0, 1), repeat=4)}
    costs = []
    for airflow in map(np.array, product(sums, repeat=2)):
        push = (1 - decay) * 0.4 * 1.2 * airflow
        ends = np.linalg.solve([[1, push[0] - decay], [push[1] - decay, 1]], 50 * push)
        if ends.min() >= 15 and ends.max() <= 25:
            heat = 1.2 * airflow * (50 - ends[::-1])
            costs.append(prices @ heat + 0.2 * FAN(airflow).sum() + 0.5 * abs(ends - 21).sum())
    rooms = {"hall": room(discomfort_price=0.5)}
    site = building(rooms, heat_price=prices, airflow_steps_m3_s=steps, cooling=None)
    assert site.solve(mip_gap=0).cost == pytest.approx(min(costs))


@pytest.mark.parametrize(
    ("rooms", "keys", "message"),
    [
        ({"hall": room(min_c=None, occupied=[1, 0])}, {}, "'hall' needs a min_c and a max_c"),
        ({"hall": room(min_c=10, band_k=10)}, {}, "both above cooling_air_c"),
        ({"hall": room()}, {"fan_curve": (0, 1, -0.1, 0)}, "must bend upwards"),
        ({"hall": room()}, {"fan_curve": (-1, 1, 0, 0)}, "falls below 0"),
        ({"hall": room()}, {"airflow_steps_m3_s": [1] * 9}, "18 binaries"),
        ({"hall": room()}, {"heating": None, "cooling": None}, "give heating"),
    ],
)
def test_bad_input_is_named(rooms, keys, message):
    with pytest.raises(hf.InputError, match=message):
        building(rooms, **keys).solve()
