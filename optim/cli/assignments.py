"""KEY=TEXT flags whose text matters as typed: a range, or a number with its printed digits."""

from collections.abc import Iterable

from optim.core.errors import InputError


def text_assignments(flag: str, assignments: Iterable[str], form: str) -> dict[str, str]:
    texts: dict[str, str] = {}
    for assignment in assignments:
        key, _, text = (part.strip() for part in assignment.partition("="))
        if not (key and text):
            raise InputError(f"{flag} {assignment}: write it as {form}.")
        if key in texts:
            raise InputError(f"{flag} {key} is given twice. Keep one.")
        texts[key] = text
    return texts
