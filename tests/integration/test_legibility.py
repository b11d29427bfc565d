"""What a reader of the printed page would stumble on."""

import io
import re

import docx
import pytest

from jobs import result_of
from relaycore import Amount, Calculator, Catalogue, Column, Result, Worksheet

tr = Catalogue("relaycore")


def test_the_heading_of_parallel_steps_stays_a_whole_phrase():
    plan = result_of("ret670-earth-plan")
    assert "Supply current with MV/LV shorted" in plan.to_text()
    assert "Струм джерела із закороченою СН/НН" in plan.to_text(lang="uk")


def test_a_units_full_stop_ends_the_sentence_too():
    sentence = tr("{a}. {b}.", a=Amount(0.3, "pu"), b="Ltd.")
    assert sentence.render("uk") == "0,3 в.о. Ltd.."
    assert sentence.render("en") == "0.3 pu. Ltd.."
    assert not re.search(r"\w\.\.", result_of("ret670-earth-plan").to_text(lang="uk"))
