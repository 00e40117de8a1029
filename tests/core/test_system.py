import subprocess
import sys

import cvxpy as cp
import hubflex as hf
import numpy as np
import pytest
from systems import battery, grid, load, office_hub, system


@pytest.mark.parametrize("solver", ["highs", "highs-ipm", "clarabel"])
def test_the_office_hub_costs_what_other_tools_find(solver):
    result = office_hub().solve(mip_gap=0, solver=solver)
    assert result.cost == pytest.approx(602.279015, abs=2e-5 if solver == "clarabel" else 1e-6)
    assert (result.status, result.gap) == ("optimal", pytest.approx(0, abs=1e-7))
    assert result.residual < 1e-6


def random_hub(rng):
    return {
        "grid": grid(rng.uniform(0.1, 1, 6), export_price=0.05),
        "pv": hf.Source(carrier="electricity", available_kw=rng.uniform(0, 5, 6)),
        "store": battery(capacity_kwh=rng.uniform(1, 9), charge_efficiency=rng.uniform(0.7, 1)),
        "load": load(rng.uniform(0, 9, 6), response=hf.Shiftable(share=0.2, price=0.02)),
    }


@pytest.mark.parametrize("seed", range(3))
def test_hubs_solved_together_share_variables_and_cost_what_they_do_alone(seed):
    rng = np.random.default_rng(seed)
    together, alone = system(6, "30min"), 0
    for count in (1, 2, 5):
        parts = random_hub(rng)
        alone += count * system(6, "30min", **parts).solve().cost
        together.add_hub(f"x{count}", count=count)
        for name, part in parts.items():
            together.add(name, part, f"x{count}")
    assert together.solve().cost == pytest.approx(alone)
    assert [block.batch.shape for block in together.build().blocks.all] == [(3, 6)] * 4


def test_a_count_is_the_same_as_copies():
    parts = {"grid": grid([1, 5]), "load": load([0, 25])}
    copies = system(**parts, a=battery(), b=battery()).solve()
    assert system(**parts, both=battery(count=2)).solve().cost == copies.cost == 20 + 5 * 5


class Heater(hf.Component):
    max_kw: hf.NonNegativeProfile
    slip: bool = False

    def equations(self, batch):
        power = batch.variable(upper=self.max_kw)
        rate = self.max_kw * power if self.slip else cp.square(power)
        return hf.Equations(flows={"electricity": -power, "heat": power}, costs={"strain": rate})


def test_a_reader_can_add_a_component_even_a_quadratic_one():
    dear = hf.Supply(carrier="heat", price=5)
    built = system(1, grid=grid(1), dear=dear, heat=load(9, "heat"), heater=Heater(max_kw=9))
    result = built.solve()  # 1 + 2 p = 5
    assert result.flow("heat")["heater"].item() == pytest.approx(2, abs=1e-4)
    assert result.solver == "clarabel"


def test_a_matrix_product_by_mistake_is_caught():
    with pytest.raises(hf.InputError, match=r"cp\.multiply"):
        system(2, a=Heater(max_kw=9, slip=True), b=Heater(max_kw=9, slip=True)).build()


def test_a_parameter_gives_a_new_result_and_leaves_the_old_one():
    model = system(1, cheap=grid(1), dear=grid(3), load=load(4)).build()
    cap = cp.Parameter(value=1)
    limit = [model.output("cheap", "import_kw") <= cap]
    first = model.solve(constraints=limit)
    cap.value = 3
    assert model.solve(constraints=limit).cost == pytest.approx(6)
    assert first.costs.cost.tolist() == pytest.approx([1, 9])


def test_changed_leaves_the_original():
    built = system(grid=grid([1, 5]), load=load([0, 1]), store=battery())
    assert (built.changed({"store": None}).solve().cost, built.solve().cost) == (5, 1)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda s: s.add("grid", grid(1)), "already has a component named 'grid'"),
        (lambda s: s.add("x", grid(1), "sight"), "no hub 'sight' was added"),
        (lambda s: s.add("x", load(1, "electricty")).solve(), "Did you mean 'electricity'"),
        (lambda s: s.add("x", battery(carrier="Electricity")).solve(), "mean 'electricity'"),
        (lambda s: s.add("x", hf.Link(carrier="electricity", to="z")).solve(), "no hub 'z'"),
        (lambda s: s.add("x", hf.Link(carrier="electricity", to="site")).solve(), "its own hub"),
        (lambda s: s.add_hub("far", bus="7").solve(), "has no feeder"),
        (lambda s: s.changed({"gird": None}), "Did you mean 'grid'"),
        (lambda s: s.solve(solver="gurobi"), "Unknown solver"),
        (lambda s: s.solve(mip_gap=5), "0.05 for 5 %"),
    ],
)
def test_slips_are_named(slip, message):
    with pytest.raises(hf.InputError, match=message):
        slip(system(grid=grid(1), load=load(1)))


def test_the_library_loads_no_plotting_or_notebook_package():
    code = "import sys; from hubflex import *; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True
    ).stdout.split()
    assert "cvxpy" in loaded
    assert not {"matplotlib", "IPython", "papermill", "sphinx"} & set(loaded)


def test_a_pollutant_named_like_a_cost_adds_to_it():
    site = hf.System(hf.Horizon(start="2021-07-01", steps=1), emission_prices={"purchase": 1})
    site.add("grid", grid(2, emissions_kg_per_kwh={"purchase": 0.5})).add("load", load(4))
    assert site.solve().cost == pytest.approx(10)


def test_an_unheated_room_is_no_slip_of_the_pen():
    room = hf.Room(capacity_kwh_per_k=1, resistance_k_per_kw=2, outdoor_c=11)
    heat = hf.Supply(carrier="heat", price=1)
    site = system(1, heat=heat, east=room, west=room.replace(occupied=0))
    assert site.add("control", hf.Thermostat(room="east")).solve().cost == pytest.approx(5)


@pytest.mark.parametrize("name", [7, "", None])
def test_names_are_text(name):
    for add in (system().add_hub, lambda name: system().add(name, load(1))):
        with pytest.raises(hf.InputError, match="name must be text"):
            add(name)


def test_an_output_of_the_wrong_shape_is_refused():
    class Lamp(hf.Component):
        def equations(self, batch):
            kw = batch.variable(1, 1)
            return hf.Equations({"electricity": -kw}, outputs={"first_kw": kw[0]})

    with pytest.raises(hf.InputError, match="'first_kw' must have the shape"):
        system(grid=grid(1), a=Lamp(), b=Lamp()).solve()


@pytest.mark.parametrize("holds", [False, np.array([True, False])])
def test_a_requirement_need_not_have_the_shape_of_the_batch(holds):
    class Fussy(hf.Component):
        def equations(self, batch):
            batch.require(holds, "it will not do")

    with pytest.raises(hf.InputError, match="'a': it will not do"):
        system(a=Fussy()).solve()


def test_a_step_of_a_day_is_24_hours_when_the_clock_changes():
    days = hf.Horizon(start="2021-03-27", steps=3, step="1d", timezone="Europe/Madrid")
    assert set(days.times.diff()[1:]) == {days.step}
