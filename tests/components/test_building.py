import hubflex as hf
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from systems import load, system

WALLS = {"capacity_kwh_per_k": 2.0, "resistance_k_per_kw": 5.0, "outdoor_c": 1.0}
TANK = {"capacity_kwh_per_k": 0.35, "resistance_k_per_kw": 100, "min_c": 55, "max_c": 80}


def house(steps=4, step="1h", price=1.0, **room):
    return system(
        steps,
        step,
        heat=hf.Supply(carrier="heat", price=price),
        radiator=hf.Thermostat(room="house"),
        house=hf.Room(**WALLS | room),
    )


def integrate(slope, start, inputs, hours):
    path = [start]
    for given in inputs:
        path.append(solve_ivp(slope, (0, hours), [path[-1]], args=given, rtol=1e-10).y[0, -1])
    return path[1:]


@pytest.mark.parametrize("step", ["15min", "6h"])
def test_a_steady_house_needs_its_losses_less_its_gains(step):
    result = house(step=step, gains_kw=1.5, infiltration_kw_per_k=0.1).solve()
    assert result.flow("heat")["heat"].to_numpy() == pytest.approx(20 / 5 + 2 - 1.5)


@pytest.mark.parametrize(("step", "hours"), [("20min", 1 / 3), ("4h", 4)])
def test_a_room_follows_its_differential_equation(step, hours):
    rng = np.random.default_rng(1)
    outdoor, gains, price = rng.uniform(0, [[8], [1], [3]], (3, 6))
    result = house(6, step, price, outdoor_c=outdoor, gains_kw=gains, band_k=2).solve()
    room, heat = result.output("house", "temperature_c"), result.flow("heat")["heat"]
    path = integrate(
        lambda _, c, kw, out: (kw - (c - out) / 5) / 2,
        room.iloc[-1],
        zip(heat + gains, outdoor, strict=True),
        hours,
    )
    assert np.ptp(room) > 0.5
    assert path == pytest.approx(room.to_numpy(), abs=1e-4)


def test_an_empty_house_cools_as_far_as_it_may():
    result = house(occupied=[0, 0, 0, 1], min_c=18).solve()
    falling = 1 + 20 * np.exp(-0.1)
    assert result.output("house", "temperature_c").tolist() == pytest.approx([falling, 18, 18, 21])


@pytest.mark.parametrize(("price", "cold"), [(0.21, 0), (0.19, 20)])
def test_comfort_is_given_up_when_a_degree_costs_more_than_its_price(price, cold):
    result = house(discomfort_price=price).solve()
    assert result.output("house", "too_cold_k").to_numpy() == pytest.approx(cold)


def test_gains_overheat_a_house_unless_they_are_vented():
    keys = {"gains_kw": 5, "discomfort_price": 2}
    assert house(**keys).solve().cost == pytest.approx(4 * 2 * 5)
    vented = house(vents_gains=True, **keys).solve()
    assert vented.output("house", "vented_kw").to_numpy() == pytest.approx(1)


def test_a_room_without_a_band_saves_nothing_by_its_mass():
    site = house(price=[1, 3, 1, 3], band_k=1)
    rigid = site.changed({"house": site.components["site", "house"].inflexible()})
    assert site.solve().cost < rigid.solve().cost == pytest.approx(4 * 8)


def test_a_tanks_loss_warms_its_room():
    result = house().add("tank", hf.Tank(room="house", **TANK | {"max_c": 55})).solve()
    assert result.output("tank", "loss_kw").to_numpy() == pytest.approx(0.34)
    assert result.output("radiator", "heating_kw").to_numpy() == pytest.approx(4 - 0.34)
    assert result.cost == pytest.approx(16)


@pytest.mark.parametrize(("step", "hours"), [("30min", 0.5), ("12h", 12)])
def test_a_tank_follows_its_differential_equation(step, hours):
    result = system(
        4,
        step,
        heat=hf.Supply(carrier="heat", price=[1, 5, 9, 4]),
        taps=load(20, "heat"),
        tank=hf.Tank(ambient_c=10, **TANK),
    ).solve()
    water = result.output("tank", "temperature_c")
    path = integrate(
        lambda _, c, kw: (kw - (c - 10) / 100) / 0.35,
        water.iloc[-1],
        zip(-result.flow("heat")["tank"]),
        hours,
    )
    assert (water.min(), water.max()) == pytest.approx((55, 80))
    assert path == pytest.approx(water.to_numpy(), abs=1e-4)


def test_a_tanks_keys_are_checked():
    with pytest.raises(hf.InputError, match="min_c, 90, is above"):
        hf.Tank(**TANK | {"min_c": 90})
    with pytest.raises(hf.InputError, match=r"No component 'hose'. Did you mean 'house'"):
        house().add("tank", hf.Tank(room="hose", **TANK)).solve()
