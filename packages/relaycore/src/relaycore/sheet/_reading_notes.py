"""What a sheet says about how its input files were read."""

from collections.abc import Sequence

from attrs import evolve

from relaycore.inputs._encoding import Guess
from relaycore.sheet._sheet import Note, Sheet

ENCODING_GUESSED = "encoding_guessed"


def with_guesses(sheet: Sheet, guesses: Sequence[Guess]) -> Sheet:
    """The sheet with one note for each guessed encoding."""
    notes = dict(sheet.notes)
    for guess in guesses:
        note = Note("warning" if guess.doubtful else "info", guess.text)
        if note not in notes.values():
            earlier = sum(key.startswith(ENCODING_GUESSED) for key in notes)
            notes[f"{ENCODING_GUESSED}_{earlier + 1}" if earlier else ENCODING_GUESSED] = note
    return evolve(sheet, notes=notes) if guesses else sheet
