import pytest

from ssoa_xl.study.cells import Percent
from ssoa_xl.study.changes import Change, parse_change


@pytest.mark.parametrize(
    ("cell", "change"),
    [
        ("+10%", Change("scale", 1.1)),
        ("−2,5 %", Change("scale", 0.975)),
        ("10%", Change("scale", 1.1)),
        (Percent(-0.1), Change("scale", 0.9)),
        ("-50", Change("add", -50)),
        (-50.0, Change("add", -50)),
        ("+0.1", Change("add", 0.1)),
        ("to 0", Change("set", 0)),
        ("To 40%", Change("set", 0.4)),
        ("to after demand", Change("set", "after demand")),
        ("OFF", Change("off")),
    ],
)
def test_changes(cell, change):
    assert parse_change(cell) == change


@pytest.mark.parametrize("cell", [0.1, -0.1, -1, 50, "50", 0])
def test_a_bare_number_that_may_have_lost_its_sign_or_percent_is_refused(cell):
    with pytest.raises(ValueError, match="may be a percentage, an amount to add or a new value"):
        parse_change(cell)


@pytest.mark.parametrize("cell", ["more", "to", "-150%", True])
def test_other_faults(cell):
    with pytest.raises(ValueError, match="Type"):
        parse_change(cell)
