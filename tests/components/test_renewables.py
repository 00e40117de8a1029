import hubflex as hf
import pytest
from hubflex.components.renewables import SolarArray, WindTurbine
from systems import grid, system


def sold(unit, steps, **keys):
    return system(steps, grid=grid(2, export_price=1, **keys), unit=unit).solve()


def test_pv_gives_its_rating_at_standard_conditions_and_less_when_hot():
    # The cells are 31.25 K above the air at 1,000 W/m², and 25 K above it at 800.
    array = SolarArray(rated_kw=100, irradiance_w_m2=[0, 1000, 800], outdoor_c=[5, -6.25, 30])
    assert sold(array, 3).flow("electricity")["unit"].tolist() == pytest.approx([0, 100, 70.4])


def test_wind_follows_each_part_of_its_curve_and_may_be_curtailed():
    turbine = WindTurbine(rated_kw=800, speed_m_s=[2, 3, 7.5, 12, 24.9, 25])
    result = sold(turbine, 6, export_max_kw=500)
    assert result.output("unit", "available_kw").tolist() == pytest.approx([0, 0, 100, 800, 800, 0])
    assert result.output("unit", "curtailed_kw").sum() == pytest.approx(600)


def test_slips_of_unit_and_order_are_refused():
    with pytest.raises(hf.InputError, match="must rise in that order"):
        WindTurbine(rated_kw=1, speed_m_s=5, rated_m_s=3)
    with pytest.raises(hf.InputError, match="loss_per_k"):
        SolarArray(rated_kw=1, irradiance_w_m2=1, outdoor_c=1, loss_per_k=0.4)
    with pytest.raises(hf.InputError, match="in °C"):
        sold(SolarArray(rated_kw=1, irradiance_w_m2=1, outdoor_c=293), 1)
