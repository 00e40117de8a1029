import hubflex as hf
import numpy as np
import pytest
from hubflex.components.appliances import HotWater, Lighting, Refrigerator
from systems import grid, system


def fridge(**keys):
    usual = {"capacity_kwh_per_k": 2, "conductance_kw_per_k": 0.3, "max_kw": 5, "setpoint_c": -5}
    return Refrigerator(**usual | keys)


def test_water_cools_only_where_that_saves_more_than_it_costs():
    water = HotWater(litres_per_hour=[360, 3600], min_c=44, max_c=54, discomfort_price=0.2)
    site = system(heat=hf.Supply(carrier="heat", price=0.1), water=water)
    result = site.solve()
    assert list(result.output("water", "temperature_c")) == pytest.approx([49, 44])
    assert result.cost == pytest.approx(0.1 * (0.418 * 34 + 4.18 * 29) + 0.2 * 5)
    rigid = site.changed({"water": water.inflexible()}).solve()
    assert rigid.cost == pytest.approx(0.1 * (0.418 + 4.18) * 34)


@pytest.mark.parametrize("step", ["1h", "10min"])
def test_a_fridge_at_its_setpoint_removes_what_leaks_in_from_its_room(step):
    site = system(
        step=step,
        grid=grid(0.1),
        stove=hf.Supply(carrier="shop", price=0),
        shop=hf.Room(capacity_kwh_per_k=5, resistance_k_per_kw=1, outdoor_c=0),
        fridge=fridge(room="shop"),
    )
    assert site.solve().output("fridge", "input_kw").to_numpy() == pytest.approx(0.3 * 26 / 3)


def test_a_fridge_cools_ahead_and_follows_its_differential_equation():
    site = system(4, "15min", grid=grid([0.1, 0.1, 1, 1]))
    result = site.add("fridge", fridge(ambient_c=20, min_c=-6, max_c=-3)).solve()
    power, ends = (result.output("fridge", name) for name in ("input_kw", "temperature_c"))
    assert power.iloc[2:].sum() == pytest.approx(0, abs=1e-7)
    temperature = ends.iloc[-1]
    for kw, end in zip(power, ends, strict=True):
        for _ in range(2000):
            temperature += 0.25 / 2000 * (0.3 * (20 - temperature) - 3 * kw) / 2
        assert temperature == pytest.approx(end, abs=1e-4)


def test_lights_dim_when_power_is_dear_and_brighten_when_it_pays():
    lights = Lighting(kw=10, dim_share=0.1, brighten_share=0.2, discomfort_price=0.5)
    site = system(3, grid=grid([0.4, 0.6, -0.6]), lights=lights)
    assert list(site.solve().output("lights", "input_kw")) == pytest.approx([10, 9, 12])
    rigid = lights.inflexible()
    assert np.allclose(site.changed({"lights": rigid}).solve().output("lights", "input_kw"), 10)
    assert rigid.inflexible() is rigid


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fridge(), "either room or ambient_c"),
        (lambda: fridge(room="kitchen"), "No component 'kitchen'"),
        (lambda: fridge(ambient_c=20, min_c=-4), "setpoint_c is not between"),
        (lambda: HotWater(litres_per_hour=1, min_c=10), "no colder than inlet_c"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(hf.InputError, match=message):
        system(grid=grid(0.1), unit=make()).solve()
