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
