import pickle

import hubflex as hf
import numpy as np
import pytest
from systems import battery, grid, load, office_hub, system


def two_stage(extra_kw=0):
    rng = np.random.default_rng(1)
    demand = {"a": rng.uniform(5, 9, 4) + extra_kw, "b": rng.uniform(1, 5, 4)}
    return system(
        4,
        "15min",
        {"a": 0.3, "b": 0.7},
        ahead=grid(rng.uniform(1, 2, 4), first_stage=True),
        late=grid(rng.uniform(2, 4, 4), export_price=0.2),
        store=battery(charge_kw=1, charge_efficiency=0.9, wear_price=0.01, count=2),
        load=load({"scenarios": demand}),
    )


@pytest.mark.parametrize("built", [office_hub, two_stage])
def test_costs_add_up_and_every_balance_closes(built):
    result = built().solve()
    assert result.costs.cost.sum() == pytest.approx(result.objective)
    assert result.flows.groupby(["hub", "carrier", "scenario", "time"]).kw.sum().abs().max() < 1e-7


@pytest.mark.parametrize("step", range(4))
def test_a_price_is_the_cost_of_one_more_kwh(step):
    before = two_stage().solve()
    after = two_stage(extra_kw=1e-3 * (np.arange(4) == step)).solve()
    expected_kwh = 1e-3 * 0.25 * 0.3
    price = before.price("electricity").loc["a"].iloc[step]
    assert price == pytest.approx((after.cost - before.cost) / expected_kwh, rel=1e-5)


def test_cost_rates_are_per_hour_and_unweighted():
    price = {"scenarios": {"a": 1, "b": 3}}
    result = system(1, "15min", {"a": 0.5, "b": 0.5}, grid=grid(price), load=load(2)).solve()
    assert (result.cost_rates.per_hour.tolist(), result.cost) == ([2, 6], 1)


def test_tidy_and_wide_tables_agree():
    result = two_stage().solve()
    tidy = result.outputs.query("component == 'store' and name == 'level_kwh'")
    wide = result.output("store", "level_kwh")
    assert tidy.set_index(["scenario", "time"]).value.to_dict() == wide.to_dict()
    assert result.prices.price.tolist() == result.price("electricity").tolist()


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda r: r.flow("electric"), "Did you mean 'electricity'"),
        (lambda r: r.output("stor", "level_kwh"), "Did you mean 'store'"),
        (lambda r: r.output("store", "level"), "Did you mean 'level_kwh'"),
    ],
)
def test_a_wrong_name_gets_the_right_one(ask, message):
    with pytest.raises(hf.InputError, match=message):
        ask(two_stage().solve())


def test_a_result_can_be_sent_to_another_process():
    result = two_stage().solve()
    assert pickle.loads(pickle.dumps(result)).flows.equals(result.flows)
