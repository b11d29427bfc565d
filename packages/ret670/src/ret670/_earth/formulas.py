"""The formulas of restricted earth-fault protection. Per unit is on its own IBase."""

import numpy as np

from relaycore import SQRT3, formula, round_up
from relaycore.kinds import Current, Factor, Impedance, Pu, Share, Voltage
from ret670 import _words as words
from ret670._words import tr

# Unconfirmed, as is the second knee, where the threshold reaches 1.
KNEE = 1.25
_SLOPE = 0.7

_PICKUP = tr("the least differential current that operates")


@formula(
    "I_op",
    symbols={"bias": "I_b", "id_min": "IdMin"},
    meanings={"bias": tr("the bias current"), "id_min": _PICKUP},
    source=tr("ABB technical manuals, REFPDIF; the two knees are unconfirmed"),
    dimensionless=True,
)
def ref_threshold(bias: Pu, id_min: Pu) -> Pu:
    """The characteristic: IdMin, then a slope of 70 %, and of 100 % from where it reaches 1."""
    beyond = np.maximum(bias - KNEE, 0)
    return np.maximum(id_min + _SLOPE * beyond, 1 + beyond - np.maximum(1 - id_min, 0) / _SLOPE)


@formula(
    "IdMin_#",
    symbols={"least": "IdMin_least", "margin": "K", "unbalance": "I_unb", "step": "step"},
    meanings={
        "least": tr("the least value for this kind of earthing"),
        "margin": tr("the margin"),
        "unbalance": tr("the largest unbalance up to the first knee"),
        "step": tr("the relay's step"),
    },
    source=words.OUR_RULE,
    dimensionless=True,
)
def ref_id_min(least: Share, margin: Factor, unbalance: Share, step: Share) -> Share:
    """IdMin of REFPDIF, as the relay can take it."""
    return round_up(np.maximum(least, margin * unbalance), step)


@formula(
    "I_E,#",
    symbols={"voltage": "U_#", "impedance": "Z_N"},
    meanings={
        "voltage": tr("the winding's voltage at its lowest tap"),
        "impedance": tr("the impedance from the neutral to earth"),
    },
    source=words.DEFINITION,
)
def earthing_current(voltage: Voltage, impedance: Impedance) -> Current:
    """The current of an earth fault at the terminals that the earthing alone limits."""
    return voltage / (SQRT3 * impedance)


_SEEN = {"seen": tr("what the protection sees of a fault at the terminals"), "pickup": _PICKUP}


@formula(
    "c_REF",
    symbols={"seen": "I_d", "pickup": "IdMin"},
    meanings=_SEEN,
    source=words.OUR_RULE,
    dimensionless=True,
)
def ref_coverage(seen: Pu, pickup: Pu) -> Share:
    """The share of a winding that REF covers. Its current is as the distance from the neutral."""
    return np.maximum(1 - pickup / seen, 0)


@formula(
    "c_diff",
    symbols={"seen": "I_d", "pickup": "IdMin"},
    meanings=_SEEN,
    source=words.OUR_RULE,
    dimensionless=True,
)
def differential_coverage(seen: Pu, pickup: Pu) -> Share:
    """The share that the differential covers. Both the current and the turns fall with distance."""
    return np.maximum(1 - np.sqrt(pickup / seen), 0)
