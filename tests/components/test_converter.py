import hubflex as hf
import pytest
from systems import grid, load, system


def plant(heat_kw, **limits):
    return system(
        len(heat_kw),
        gas=hf.Supply(carrier="gas", price=1),
        dear=hf.Supply(carrier="heat", price=10),
        grid=grid(1, export_price=0),
        chp=hf.Converter(input="gas", outputs={"heat": 0.5, "electricity": 0.25}, **limits),
        heat=load(heat_kw, "heat"),
    )


@pytest.mark.parametrize("limit", [{"gas": 8}, {"heat": 4}, {"electricity": 2, "heat": 9}])
def test_a_limit_applies_to_the_carrier_it_names(limit):
    assert plant([6], max_kw=limit).solve().cost == pytest.approx(8 + 2 * 10)


def test_a_unit_is_off_or_between_fractional_limits_and_still_has_prices():
    result = plant([1.2, 3, 5], min_kw={"heat": 1.25}, max_kw={"gas": 8.5}).solve(mip_gap=0)
    assert result.flow("heat")["chp"].tolist() == pytest.approx([0, 3, 4.25])
    assert result.output("chp", "on").tolist() == [0, 1, 1]
    assert result.price("heat").tolist() == pytest.approx([10, 2, 10])


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"max_kw": {"haet": 1}}, "Did you mean 'heat'"),
        ({"min_kw": {"heat": 1}}, "min_kw needs a max_kw"),
        ({"min_kw": {"heat": 5}, "max_kw": {"gas": 8}}, "can never run"),
    ],
)
def test_limits_that_make_no_sense_are_refused(limits, message):
    with pytest.raises(hf.InputError, match=message):
        plant([1], **limits).solve()
