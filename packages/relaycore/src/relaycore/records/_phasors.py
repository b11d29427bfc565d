"""Phasors of three phases."""

import numpy as np

from relaycore.typing import Phasors

POSITIVE: Phasors = np.exp(-2j * np.pi / 3 * np.arange(3))
"""The phases A, B and C of a positive sequence of size 1."""
POSITIVE.flags.writeable = False
