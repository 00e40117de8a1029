import hubflex as hf
import pytest
from systems import grid, load, system


def test_a_surplus_is_sold_up_to_the_limit_and_then_curtailed():
    pv = hf.Source(carrier="electricity", available_kw=[10, 0])
    result = system(grid=grid(3, export_price=1, export_max_kw=5), pv=pv, load=load(2)).solve()
    assert result.costs.set_index("name").cost.to_dict() == pytest.approx(
        {"purchase": 6, "sale": -5}
    )
    assert result.output("pv", "curtailed_kw").tolist() == pytest.approx([3, 0])


def test_an_export_limit_without_a_price_is_a_mistake():
    with pytest.raises(hf.InputError, match="needs an export_price"):
        grid(1, export_max_kw=5)


@pytest.mark.parametrize(("first_stage", "cost"), [(True, 10 + 0.2 * 3 * 20), (False, 14)])
def test_a_first_stage_purchase_cannot_see_the_scenario(first_stage, cost):
    demand = load({"scenarios": {"high": 30, "low": 10}})
    ahead = grid(1, first_stage=first_stage)
    built = system(1, scenarios={"high": 0.2, "low": 0.8}, ahead=ahead, late=grid(3), load=demand)
    assert built.solve().cost == pytest.approx(cost)


def test_a_link_carries_every_copy_of_a_hub():
    built = system(1).add_hub("plant").add_hub("home", count=50)
    built.add("grid", grid(2), "plant").add("load", load(3), "home")
    built.add("link", hf.Link(carrier="electricity", to="plant", max_kw=2), "home")
    result = built.add("own", grid(5), "home").solve()
    assert result.cost == pytest.approx(50 * (2 * 2 + 5))
    assert result.output("link", "net_import_kw").item() == pytest.approx(2)
    assert [result.price("electricity", hub).item() for hub in ("plant", "home")] == [2, 5]


def test_a_priced_emission_changes_the_choice():
    dirty = grid(1, emissions_kg_per_kwh={"co2": 0.5, "so2": 0.1})
    built = system(1, "2h", dirty=dirty, clean=grid(2, max_kw=3), load=load(4))
    built.emission_prices = {"co2": 4}
    result = built.solve()
    assert result.cost == pytest.approx(2 * (3 * 2 + 1 + 0.5 * 4))
    assert result.emissions.set_index("name").kg.to_dict() == pytest.approx({"co2": 1, "so2": 0.2})
    built.emission_prices = {"CO2": 4}
    with pytest.raises(hf.InputError, match="Did you mean 'co2'"):
        built.solve()
