"""The stability proof in each of its states: the tap position known or lost, and two CT sets."""

from typing import NamedTuple

from oltcmodel import Proof, Sweep
from relaycore import Worksheet
from ret670._relay.scales import SCALES
from ret670._relay.taps import compensations, with_position
from ret670._relay.values import Values
from ret670._settings.raising import raise_for_proof
from ret670._settings.stability import (
    Errors,
    Points,
    check_stability,
    note_two_sets,
    operating_points,
)
from ret670._sheet.compensation import check_position_lost


class Prover(NamedTuple):
    """Puts external faults through the relay model, with the CTs' errors."""

    proof: Proof
    errors: Errors

    def position_lost(self, sweep: Sweep, values: Values) -> Points:
        """The operating points with the relay at the rated ratio."""
        return operating_points(self.proof.taps.transformer, sweep, values, self.errors)

    def in_service(self, sweep: Sweep, values: Values) -> Points:
        """The operating points, with any tap compensation working."""
        return self.position_lost(with_position(self.proof.taps, values, sweep), values)

    def in_either_state(self, sweep: Sweep, values: Values) -> Points:
        """The points of both."""
        known = self.in_service(sweep, values)
        return known.joined(self.position_lost(sweep, values)) if compensations(values) else known

    def with_bias_from_each_set(self) -> "Prover":
        """The same, if each of a winding's two CT sets gives bias."""
        return self._replace(errors=self.errors._replace(each_set_biases=True))

    def raised(self, work: Worksheet, by_paper: Values, points: Points, max_slope: float) -> Values:
        """The paper's settings, raised until they clear its `points`."""
        external = self.proof.external
        if external.bypass is not None:
            trial = raise_for_proof(Worksheet(), points, by_paper, max_slope)
            if trial.id_min > SCALES["id_min"].high:
                # No setting restrains on the sum of two sets, so choose as if each gave bias.
                points = self.with_bias_from_each_set().in_either_state(external, by_paper)
        return raise_for_proof(work, points, by_paper, max_slope)

    def check(self, work: Worksheet, points: Points, values: Values) -> None:
        """Check the `points` in service, and then every other state."""
        proof = self.proof
        check_stability(work, proof, points, values)
        if any(map(proof.largest_bypass, proof.taps.transformer.measured)):
            with_each = self.with_bias_from_each_set().in_service(proof.external, values)
            note_two_sets(
                work,
                each_set_biases=self.errors.each_set_biases,
                usage_with_each=float(with_each.usage(values).max()),
            )
        if compensations(values):
            check_position_lost(work, proof, self.position_lost(proof.external, values), values)
        proof.warn_of_other_infeed(
            lambda sweep: self.in_either_state(sweep, values).usage(values).max(axis=(2, 3))
        )
