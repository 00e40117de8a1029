import hubflex as hf
import numpy as np
import pandas as pd
import pytest
from systems import grid, load, system


@pytest.mark.parametrize(("start", "steps"), [("2019-03-31", 23), ("2019-10-27", 25)])
def test_days_follow_the_clock_change(start, steps):
    times = hf.Horizon(start=start, steps=steps, timezone="Europe/Madrid").times
    assert (times[0].hour, times[-1].hour, times[-1].day) == (0, 23, times[0].day)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"step": 15}, "not a length of time"),
        ({"step": "soon"}, "not a length of time"),
        ({"steps": 0}, "greater than or equal to 1"),
        ({"start": "07/01/2019"}, "year first"),
        ({"timezone": "Europe/Madird"}, "Did you mean 'Europe/Madrid'"),
        ({"start": "2019-03-31 02:30", "timezone": "Europe/Madrid"}, "skips or repeats"),
    ],
)
def test_a_bad_horizon_is_refused(keys, message):
    with pytest.raises(hf.InputError, match=message):
        hf.Horizon(**{"start": "2019-01-07"} | keys)


def test_a_series_is_matched_by_time_not_position():
    horizon = hf.Horizon(start="2021-07-01 02:00", steps=2, timezone="Europe/Madrid")
    utc = pd.Series(
        [7.0, 1, 2, 9], pd.date_range("2021-06-30 23:00", periods=4, freq="h", tz="UTC")
    )
    result = hf.System(horizon).add("grid", grid([10, 1])).add("load", load(utc[::-1])).solve()
    assert result.cost == pytest.approx(12)
    assert str(result.flows.time.dt.tz) == "Europe/Madrid"


def stamped(*times, tz=None):
    return pd.Series(1.0, pd.DatetimeIndex([f"2021-07-01 {time}" for time in times], tz=tz))


@pytest.mark.parametrize(
    ("kw", "message"),
    [
        (np.ones(3), "'load': kw: has 3 values, but the horizon has 2 steps"),
        (stamped("00:00", "01:00", tz="UTC"), "series has a time zone and the horizon has none"),
        (stamped("00:00", "02:00"), "no value for 2021-07-01 01:00"),
        (stamped("00:00", "00:00", "01:00"), "two values for"),
        (stamped("00:00", "00:30", "01:00"), "inside a step"),
        ({"scenarios": {"dull": 1}}, "the system has no scenarios"),
    ],
)
def test_a_profile_must_fit_the_horizon(kw, message):
    with pytest.raises(hf.InputError, match=message):
        system(grid=grid(1), load=load(kw)).solve()


@pytest.mark.parametrize(
    ("scenarios", "given", "message"),
    [
        ({"a": 0.5, "b": 0.4}, {}, "sum to 0.9, not 1"),
        ({"a": 20, "b": 80}, {}, "0.2 for 20 %"),
        ({"a": 1, "b": 0}, {}, "'b' has probability 0"),
        ({"dull": 0.5, "bright": 0.5}, {"dull": 1}, "no values for scenario 'bright'"),
        ({"dull": 1}, {"dul": 1}, "Did you mean 'dull'"),
    ],
)
def test_scenarios_are_checked(scenarios, given, message):
    with pytest.raises(hf.InputError, match=message):
        system(scenarios=scenarios, grid=grid(1), load=load({"scenarios": given})).solve()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("step", "hours"), [("1H", 1), ("15 Min", 0.25), ("1d", 24), ("2 days", 48)]
)
def test_a_step_may_be_spelt_in_either_case(step, hours):
    assert hf.Horizon(start="2019-01-07", step=step).step_hours == hours
