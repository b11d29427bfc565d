"""What a sheet says about how its input files were read."""

from collections.abc import Mapping, Sequence

from attrs import evolve

from relaycore.inputs._encoding import Guess
from relaycore.sheet._displayed import Part
from relaycore.sheet._sheet import Note, Sheet

ENCODING_GUESSED = "encoding_guessed"


def guess_notes(guesses: Sequence[Guess], earlier: Mapping[str, Note]) -> dict[str, Note]:
    """Some notes, and one more for each guessed encoding."""
    notes = dict(earlier)
    for guess in guesses:
        note = Note("warning" if guess.doubtful else "info", guess.text)
        if note not in notes.values():
            count = sum(key.startswith(ENCODING_GUESSED) for key in notes)
            notes[f"{ENCODING_GUESSED}_{count + 1}" if count else ENCODING_GUESSED] = note
    return notes


def with_guesses(sheet: Sheet, guesses: Sequence[Guess]) -> Sheet:
    """The sheet with one note for each guessed encoding."""
    return evolve(sheet, notes=Part(guess_notes(guesses, sheet.notes))) if guesses else sheet
