from itertools import product

import hubflex as hf
import numpy as np
import pytest
from scipy.optimize import linprog
from systems import battery, grid, load, system


def test_limits_are_on_the_hub_side():
    store = battery(charge_kw=5, charge_efficiency=0.8, discharge_efficiency=0.5)
    result = system(grid=grid([1, 10]), load=load([0, 9]), store=store).solve()
    # 5 kWh bought, 4 stored, 2 delivered.
    assert result.cost == pytest.approx(5 + 7 * 10)


@pytest.mark.parametrize(("step", "steps"), [("15min", 16), ("1h", 4), ("2h", 2)])
def test_losses_compound_whatever_the_step(step, steps):
    refill = np.arange(steps) == steps - 1
    store = battery(initial_kwh=10, loss_per_hour=0.2, charge_kw=99 * refill)
    levels = system(steps, step, grid=grid(1), store=store).solve().output("store", "level_kwh")
    assert levels.iloc[steps // 2 - 1] == pytest.approx(10 * 0.8**2)


@pytest.mark.parametrize(("step", "hours"), [("15min", 0.25), ("2h", 2)])
def test_power_limits_and_wear_scale_with_the_step(step, hours):
    store = battery(capacity_kwh=99, charge_kw=4, wear_price=0.1)
    result = system(2, step, grid=grid([1, 3]), load=load([0, 10]), store=store).solve()
    assert result.cost == pytest.approx(hours * (4 + 6 * 3 + 0.1 * 8))


def test_a_level_is_the_one_at_the_end_of_its_step():
    result = system(grid=grid([1, 2]), load=load([0, 4]), store=battery(initial_kwh=3)).solve()
    assert result.output("store", "level_kwh").tolist() == pytest.approx([7, 3])


@pytest.mark.parametrize(("initial", "cost"), [(None, 4), (0, 8), (1, 7), (10, 4)])
def test_the_initial_level_binds_and_the_day_is_still_a_cycle(initial, cost):
    built = system(grid=grid([2, 1]), load=load([4, 0]), store=battery(initial_kwh=initial))
    assert built.solve().cost == pytest.approx(cost)


def test_scenarios_do_not_share_energy():
    price = {"scenarios": {"cheap": 1, "dear": 9}}
    built = system(
        scenarios={"cheap": 0.5, "dear": 0.5}, grid=grid(price), load=load(1), s=battery()
    )
    assert built.solve().cost == pytest.approx(10)


def test_a_store_cannot_burn_a_surplus():
    chp = hf.Converter(input="gas", outputs={"heat": 0.5, "electricity": 0.5})
    store = battery(charge_efficiency=0.5, discharge_efficiency=0.5)
    gas = hf.Supply(carrier="gas", price=1)
    with pytest.raises(hf.InfeasibleError):
        system(1, gas=gas, chp=chp, heat=load(1, "heat"), store=store).solve()


def by_enumeration(price, demand, efficiency):
    """The best of one LP for each choice of direction in each step."""
    steps, one = len(price), np.eye(len(price))
    level = np.hstack([-efficiency * one, one / efficiency, one - np.roll(one, 1, axis=0)])
    no_export = np.hstack([-one, one, 0 * one])
    costs = []
    for charging in product([0, 1], repeat=steps):
        bounds = [(0, 10 * c) for c in charging] + [(0, 10 - 10 * c) for c in charging]
        cost = np.r_[price, -price, 0 * price]
        costs.append(
            linprog(cost, no_export, demand, level, 0 * price, bounds + [(0, 10)] * steps).fun
        )
    return min(costs) + price @ demand


@pytest.mark.parametrize("seed", range(8))
def test_negative_prices_match_enumeration(seed):
    rng = np.random.default_rng(seed)
    price, demand = rng.uniform(-1, 0.6, 5), rng.uniform(0, 8, 5)
    store = battery(charge_efficiency=0.8, discharge_efficiency=0.8)
    result = system(5, grid=grid(price), load=load(demand), store=store).solve(mip_gap=0)
    assert result.cost == pytest.approx(by_enumeration(price, demand, 0.8))
    both = np.minimum(result.output("store", "charge_kw"), result.output("store", "discharge_kw"))
    assert both.max() < 1e-6


@pytest.mark.parametrize("solver", ["highs", "clarabel"])
def test_a_tie_is_broken_and_keeps_its_prices(solver):
    pv = hf.Source(carrier="electricity", available_kw=[99, 0])
    store = battery(capacity_kwh=4, charge_efficiency=0.8)
    result = system(grid=grid(2), pv=pv, load=load([1, 9]), store=store).solve(solver=solver)
    both = np.minimum(result.output("store", "charge_kw"), result.output("store", "discharge_kw"))
    assert (result.cost, both.max()) == pytest.approx((10, 0), abs=1e-6)
    assert result.price("electricity").tolist() == pytest.approx([0, 2], abs=1e-6)
