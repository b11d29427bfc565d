"""The translator of backupcentral, and the few texts that several of its modules share."""

from relaycore import Catalogue

tr = Catalogue("backupcentral")

# Sources
BUNKO = tr("Bunko, on centralised backup, eq. {eq}")
BUNKO_RANGE = tr("the middle of Bunko's 0.3-0.4")
SYMMETRICAL = tr("symmetrical components")
UNCONFIRMED = tr("our default, unconfirmed")

# Labels and messages
CENTRALISED = {
    "directional": tr("directional").keyed("directional"),
    "earth_ratio": tr("earth ratio").keyed("earth_ratio"),
    "current_sum": tr("current sum").keyed("current_sum"),
}
FAULTS = {
    "earth": tr("earth").keyed("earth"),
    "two_phase": tr("two-phase").keyed("two_phase"),
    "two_phase_earth": tr("two-phase to earth").keyed("two_phase_earth"),
    "three_phase": tr("three-phase").keyed("three_phase"),
}
NEEDS_LIST = tr("needs a list, in square brackets or as [[double-bracketed]] tables; got {got}")
NEEDS_SIGNAL = tr("needs true or false (1 or 0); got {got}")
RECONSTRUCTION = tr(
    "Bunko gives the settings and eqs. 1, 5 and 6. The negations in those equations, the "
    "earth-fault block, the busbar zones, the rules of earth ratio and current sum, and the models "
    "of the distance and zero-sequence backups are our reconstruction, not his."
)
SCHEMES = {
    "directional": tr("directional").keyed("directional"),
    "earth_ratio": tr("earth ratio").keyed("earth_ratio"),
    "current_sum": tr("current sum").keyed("current_sum"),
    "vote": tr("two out of three").keyed("vote"),
    "overcurrent": tr("overcurrent").keyed("overcurrent"),
    "distance": tr("distance").keyed("distance"),
    "zero_sequence": tr("zero sequence").keyed("zero_sequence"),
}
