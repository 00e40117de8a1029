import hubflex as hf
import pytest
from hubflex.components.heat_pump import ReversibleHeatPump
from systems import grid, load, system


def plant(heat, cooling, **keys):
    usual = {"heating_kw": 12, "cooling_kw": 10, "heating_cop": 3, "cooling_cop": 4}
    return system(
        len(heat),
        grid=grid(1),
        gas=hf.Supply(carrier="gas", price=0.9),
        pump=ReversibleHeatPump(**usual | keys),
        heater=hf.Converter(input="electricity", outputs={"heat": 0.8}),
        boiler=hf.Converter(input="gas", outputs={"heat": 0.9}, max_kw={"heat": 4}),
        absorber=hf.Converter(input="heat", outputs={"cooling": 0.5}),
        heating=load(heat, "heat"),
        cooling=load(cooling, "cooling"),
    )


@pytest.mark.parametrize("min_load", [0, 0.05])
def test_it_runs_in_the_better_mode_alone(min_load):
    result = plant([9, 6], [1, 8], min_load=min_load).solve(mip_gap=0)
    # First the absorption chiller takes 2 kW of its heat; then the boiler and heater stand in.
    assert result.output("pump", "heating_kw").tolist() == pytest.approx([11, 0])
    assert result.output("pump", "cooling_kw").tolist() == pytest.approx([0, 8])
    assert result.cost == pytest.approx(11 / 3 + 8 / 4 + 4 + 2 / 0.8)


def test_it_is_off_below_its_minimum_load():
    result = plant([2, 3], [0, 0], min_load=0.25).solve()
    assert result.output("pump", "heating_kw").tolist() == pytest.approx([0, 3])


def test_its_limits_and_efficiency_may_follow_the_weather():
    result = plant([3, 3], [0, 0], heating_cop=[2, 5], cooling_kw=0).solve()
    assert result.output("pump", "input_kw").tolist() == pytest.approx([1.5, 0.6])


@pytest.mark.parametrize(("cop", "message"), [(0, "above 0"), (300, "percentage")])
def test_an_impossible_efficiency_is_refused(cop, message):
    with pytest.raises(hf.InputError, match=message):
        plant([1], [1], cooling_cop=cop).solve()
