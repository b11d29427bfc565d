"""The formulas of both methods and of the checks."""

from typing import Annotated, Any, TypeAlias

from attrs import evolve

from relaycore._kit import (
    CURRENT,
    FACTOR,
    SHARE,
    SQRT3,
    Current,
    Factor,
    Share,
    floor,
    formula,
    maximum,
    nearest,
)
from rnt565 import _words as words
from rnt565._words import tr

AMPERE_TURNS = evolve(CURRENT, unit="At", example="100 A")
AmpereTurns: TypeAlias = Annotated[Any, AMPERE_TURNS.or_zero()]
Turns: TypeAlias = Annotated[Any, evolve(FACTOR, unit="turns", example="12").or_zero()]
Mismatch: TypeAlias = Annotated[Any, SHARE.between(0, 1000)]


@formula("I_2,#", "I k_sch,# n_#", source=words.CLASSIC)
def arm_current(current: Current, scheme_factor: Factor, ct_ratio: Factor) -> Current:
    """A primary current as it reaches the relay.

    Examples:
        >>> print(f"{arm_current('451.84 A', 3**0.5, 120):.3f~}")
        6.522 A
    """
    return current * scheme_factor / ct_ratio


@formula("I_unb,#", "ε ΔU Δw I_k,#", source=words.KOVALOV(eq=2))
def unbalance_current(
    ct_error: Share, tap_range: Share, turn_error: Mismatch, through_fault: Current
) -> Current:
    """The differential current that an external fault may leave, in its own amperes.

    Examples:
        >>> print(f"{unbalance_current(0.1, 0.1, 0, '2780 A'):.0f~}")
        556 A
    """
    return (ct_error + tap_range + turn_error) * through_fault


@formula("I_req", "K I_unb K_inr I_n,HV", source=words.KOVALOV(eq="1, 3"))
def required_pickup(
    margin: Factor, unbalance: Current, inrush_factor: Factor, rated_current: Current
) -> Current:
    """The least pickup that rides through unbalance and through inrush."""
    return maximum(margin * unbalance, inrush_factor * rated_current)


@formula("I_r", "I_req I_2,# I_n,HV", source=words.CLASSIC)
def relay_current(current: Current, arm_current: Current, rated_current: Current) -> Current:
    """A current in primary HV amperes, as one arm carries it."""
    return current * arm_current / rated_current


@formula("w_#,calc", "F I_r", source=words.CLASSIC)
def operating_turns(ampere_turns: AmpereTurns, relay_current: Current) -> Turns:
    """The turns at which a current operates the relay. For the improved method, eq. 11.

    Examples:
        >>> round(operating_turns("100 A", "2.83 A"), 1)
        35.3
    """
    return ampere_turns / relay_current


@formula("w_#", "w_#,calc", source=words.CLASSIC)
def rounded_down(turns: Turns) -> Turns:
    """Fewer turns raise the pickup, which is the safe side."""
    return floor(turns)


@formula("w_#", "w_#,calc", source=words.CLASSIC)
def rounded(turns: Turns) -> Turns:
    """The nearest whole turn."""
    return nearest(turns)


@formula("w_#,calc", "w_main I_2,main I_2,#", source=words.CLASSIC)
def balanced_turns(main_turns: Turns, main_current: Current, arm_current: Current) -> Turns:
    """The turns that give an arm the main arm's ampere-turns."""
    return main_turns * main_current / arm_current


@formula("Δw_#", "w_#,calc w_#", source=words.KOVALOV(eq=2))
def turn_error(calculated: Turns, chosen: Turns) -> Mismatch:
    """What rounding an arm's turns leaves unbalanced."""
    return abs(calculated - chosen) / calculated


@formula("I_op,#", "F w_# I_n,HV I_2,#", source=words.DEFINITION)
def pickup(
    ampere_turns: AmpereTurns, turns: Turns, rated_current: Current, arm_current: Current
) -> Current:
    """The current through one arm that operates the relay, in primary HV amperes."""
    return ampere_turns * rated_current / (turns * arm_current)


@formula("I_p", "K_inr I_n,HV k_sch,HV n_HV", source=words.KOVALOV(eq=5))
def improved_pickup(
    inrush_factor: Factor, rated_current: Current, scheme_factor: Factor, ct_ratio: Factor
) -> Current:
    """The improved method's relay pickup, on the HV arm."""
    return inrush_factor * rated_current * scheme_factor / ct_ratio


@formula("w_work,calc", "F I_p I_H I_L", source=words.KOVALOV(eq=8))
def working_turns(
    ampere_turns: AmpereTurns, relay_pickup: Current, hv_current: Current, lv_current: Current
) -> Turns:
    """The improved method's working turns, where HV has the smaller current."""
    return ampere_turns * hv_current / (relay_pickup * lv_current)


@formula("w_bal,calc", "F I_p I_H I_L", source=words.KOVALOV(eq="8, 11"))
def balancing_turns(
    ampere_turns: AmpereTurns, relay_pickup: Current, hv_current: Current, lv_current: Current
) -> Turns:
    """The improved method's balancing turns, for the arm with the smaller current.

    Examples:
        >>> round(balancing_turns("100 A", "2.83 A", "40.08 A", "25.48 A"), 3)
        20.247
    """
    return ampere_turns * abs(hv_current - lv_current) / (relay_pickup * lv_current)


@formula("K_#", "I_op I", source=words.DEFINITION)
def margin(pickup: Current, current: Current) -> Factor:
    """How many times the pickup is above a current that must not operate the relay."""
    return pickup / current


@formula("I_unb,#", "I_unb,1 I_unb,2", source=tr("our own rule"))
def whole_unbalance(first: Current, second: Current) -> Current:
    """The unbalance of a fault that two sources feed."""
    return first + second


@formula("F_#", "r I_# w_#", source=words.DEFINITION)
def arm_ampere_turns(reading: Factor, current: Current, turns: Turns) -> AmpereTurns:
    """One arm's ampere-turns, for its current at the relay and what its CTs read per ampere."""
    return reading * current * turns


@formula("K_s", "F_net F", source=words.DEFINITION)
def operating_ratio(net: AmpereTurns, operating: AmpereTurns) -> Factor:
    """An internal fault's ampere-turns over those that operate the relay."""
    return net / operating


@formula("K_s", "I_k,min I_op,HV", source=words.CLASSIC)
def sensitivity(three_phase_fault: Current, pickup: Current) -> Factor:
    """A two-phase fault behind a star-delta transformer fed from HV, over the pickup."""
    return SQRT3 * three_phase_fault / (2 * pickup)
