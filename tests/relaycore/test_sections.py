"""Sections, meanings and sentences: what a calculator tells the reader of its report."""

import pytest

from relaycore import Calculator, Catalogue, Column, Result, Worksheet, formula, rated_current
from relaycore.kinds import Current

tr = Catalogue("relaycore")
DEMO = Calculator(name="demo", version="1", title=tr("Demo"), case=dict)


def result_of(work):
    return Result(sheet=DEMO.finish(work, {}))


def rated(work, side, volts):
    label = tr("Current of {side}", side=side)
    work.step(side, label, rated_current, tag=side, power=16e6, voltage=volts)


def test_a_section_opened_again_takes_later_steps_and_json_keeps_their_order():
    work = Worksheet()
    work.section("a", tr("First"), tr("One."))
    rated(work, "HV", 115e3)
    work.section("b", tr("Second"), tr("Two."))
    rated(work, "MV", 38.5e3)
    work.section("a", tr("First"), tr("One."))
    work.table("rows", tr("Rows"), [Column("x", tr("x"))], [[1]], in_section=True)
    rated(work, "LV", 11e3)
    result = result_of(work)
    assert result.sheet.sections["a"].parts == (("step", "HV"), ("table", "rows"), ("step", "LV"))
    assert list(result.to_dict()["steps"]) == ["HV", "MV", "LV"]


@pytest.mark.parametrize(("problems", "ok"), [(0, True), (False, True), (2, False), (True, False)])
def test_a_condition_is_a_count_in_json(problems, ok):
    work = Worksheet()
    said = work.condition("c", tr("Range"), problems=problems, holds=tr("Fits."), fails=tr("No."))
    check = result_of(work).to_dict()["checks"]["c"]
    assert (said, check["ok"], check["value"], check["limit"]) == (ok, ok, int(problems), 0)


def test_a_meaning_of_no_argument_is_refused():
    def same(current: Current) -> Current:
        return current

    with pytest.raises(TypeError, match="curent"):
        formula("I", meanings={"curent": tr("x")}, source=tr("x"))(same)
