import hubflex as hf
import numpy as np
import pandas as pd
import pytest
from systems import battery, grid, load, system

STAMPED = pd.Series([1, np.nan], pd.date_range("2021-07-01", periods=2, freq="h"))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: load([1, np.nan, 2]), "Demand: kw: nan at step 1 is not a finite number"),
        (lambda: load(STAMPED), "nan at 2021-07-01 01:00:00"),
        (lambda: grid(np.inf), "price: inf is not a finite"),
        (lambda: load(np.array([1, -2])), "-2 at step 1 is below 0"),
        (lambda: load([1, None]), "None at step 1 is not a number"),
        (lambda: load(True), "True is not a number"),
        (lambda: load("lots"), "'lots' is not a number"),
        (lambda: load(np.ones((2, 2))), "one number a step"),
        (lambda: load(1e30), "above 1e"),
        (lambda: load({"dull": 1}), "profile by scenario"),
        (lambda: battery(charge_efficiency=90), "0.9 for 90 %"),
        (lambda: battery(charge_efficiency="95%"), "Give a fraction"),
        (lambda: battery(discharge_efficiency=0), "above 0"),
        (lambda: battery(capacity_kw=5), "Did you mean 'capacity_kwh'"),
        (lambda: hf.Supply(carrier="gas"), "'price' is missing"),
        (lambda: hf.Supply(carier="gas", price=1), "Did you mean 'carrier'"),
        (lambda: hf.Converter(input="gas", outputs={"heat": 90}), "looks like a percentage"),
        (lambda: load(1, response={"type": "shiftabel"}), "Did you mean 'shiftable'"),
        (lambda: load(1, response={"type": "shiftable", "share": 10}), "0.1 for 10 %"),
    ],
)
def test_a_bad_value_is_named_at_once(make, message):
    with pytest.raises(hf.InputError, match=message):
        make()


def test_a_component_does_not_change_after_it_is_made():
    values = np.array([1.0, 2.0])
    demand = load(values)
    values[0] = 9
    assert demand.kw.tolist() == [1, 2]
    with pytest.raises(ValueError, match="frozen"):
        demand.kw = 3
    with pytest.raises(ValueError, match="read-only"):
        demand.kw[0] = 3


def test_replace_validates():
    assert battery().replace(min_kwh=2).min_kwh == 2
    with pytest.raises(hf.InputError, match="min_kwh, 20, is above capacity_kwh"):
        battery().replace(min_kwh=20)


def test_a_series_that_only_looks_stamped_is_not_read_by_position():
    with pytest.raises(hf.InputError, match="to_datetime"):
        load(pd.Series([1, 2], ["2021-07-01 01:00", "2021-07-01 00:00"]))


def test_periods_are_matched_by_time():
    hours = pd.period_range("2021-07-01", periods=2, freq="h")
    site = system(grid=grid([1, 10]), load=load(pd.Series([1, 2], hours[::-1])))
    assert site.solve().cost == pytest.approx(12)


def test_a_series_by_scenario_is_matched_by_name():
    kw = {"scenarios": {"a": [1, 2], "b": [3, 4]}}
    first = system(scenarios={"a": 0.9, "b": 0.1}, grid=grid([1, 10]), load=load(kw)).solve()
    again = load(first.output("load", "served_kw"))
    second = system(scenarios={"b": 0.1, "a": 0.9}, grid=grid([1, 10]), load=again).solve()
    assert second.cost == pytest.approx(0.9 * 21 + 0.1 * 43)


def test_a_carrier_may_be_called_scenarios():
    limit = {"scenarios": {"scenarios": {"a": 5, "b": 6}}}
    unit = hf.Converter(input="electricity", outputs={"scenarios": 0.5}, max_kw=limit)
    site = system(1, "1h", {"a": 0.5, "b": 0.5}, grid=grid(1), u=unit, load=load(4, "scenarios"))
    assert site.solve().cost == pytest.approx(8)
