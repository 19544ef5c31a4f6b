"""What a user can say about an RAO file, where the file does not say it. Nothing here needs NumPy."""

from dataclasses import dataclass

FREQUENCY_UNITS = ("rad/s", "hz", "s")


@dataclass(frozen=True)
class RAOOptions:
    """Each is also a flag of `seafit response`, and a setting of the `response` term."""

    dof: str | None = None
    rao_unit: str | None = None
    rao_frequency_unit: str | None = None
    wamit_length_m: float | None = None
    vessel: str | None = None
