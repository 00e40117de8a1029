import hubflex as hf
import numpy as np
import pytest
from systems import load, system

ODDS = {"low": 0.3, "high": 0.7}
PRICES = {"price": 10, "export_price": 8, "imbalance_price": 15, "imbalance_export_price": 4}


def by_scenario(low, high):
    return {"scenarios": {"low": low, "high": high}}


def site(kw=5, **keys):
    market = hf.Market(carrier="electricity", **PRICES | keys)
    return system(3, scenarios=ODDS, market=market, load=load(kw))


@pytest.mark.parametrize("seed", range(5))
def test_the_position_is_the_newsvendors(seed):
    rng = np.random.default_rng(seed)
    odds, kw = rng.dirichlet(np.ones(6)), np.sort(rng.uniform(0, 9, 6))
    names = list("abcdef")
    result = system(
        1,
        "30min",
        dict(zip(names, odds, strict=True)),
        market=hf.Market(carrier="electricity", **PRICES),
        load=load({"scenarios": dict(zip(names, kw, strict=True))}),
    ).solve()
    best = kw[np.searchsorted(odds.cumsum(), (15 - 10) / (15 - 4))]
    assert result.output("market", "day_ahead_kw").to_numpy() == pytest.approx(best)
    settled = 15 * (kw - best).clip(0) - 4 * (best - kw).clip(0)
    assert result.cost == pytest.approx((10 * best + odds @ settled) / 2)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"export_price": [8, 11, 8]}, r"export_price is above price.*\(step 1\)"),
        ({"imbalance_price": [15, 15, 7]}, r"export_price is above imbalance_price.*\(step 2\)"),
        ({"imbalance_export_price": by_scenario(4, [4, 14, 4])}, r"above price.*\(step 1\)"),
        ({"imbalance_price": by_scenario(15, [15, 15, 3])}, r"step 2\) of scenario 'high'"),
    ],
)
def test_endless_trade_is_refused_by_step_whatever_the_connection(keys, message):
    with pytest.raises(hf.InputError, match=message):
        site(max_kw=50, **keys).solve()


def test_a_bet_that_pays_in_one_scenario_only_is_allowed():
    assert site(imbalance_export_price=by_scenario(14, 4)).solve().cost == pytest.approx(150)


def test_a_limit_on_the_position_bounds_a_bet():
    cost = site(imbalance_export_price=12, position_max_kw=100).solve().cost
    assert cost == pytest.approx(3 * (100 * 10 - 95 * 12))


def test_the_connection_limits_the_sum_of_both_markets():
    with pytest.raises(hf.InfeasibleError, match="short of 2 kW"):
        site(by_scenario(1, 8), max_kw=6).solve()
