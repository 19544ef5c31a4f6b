"""The callback through which long jobs say how far they are."""

from collections.abc import Callable

Progress = Callable[[str, int, int | None], None]
"""Called with the name of the stage, the steps done, and the steps in all (None if unknown)."""


def silent(stage: str, done: int, total: int | None) -> None:
    """Report nothing."""
