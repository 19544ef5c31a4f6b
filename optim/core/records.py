"""Sea-state records as readers yield them, and the account of what was read."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from optim.core.errors import Notice
from optim.core.spectrum import PeriodKind
from optim.core.units import Array

DataKind = Literal["records", "spectra", "elevation"]


@dataclass(frozen=True, eq=False)
class Records:
    """One chunk of usable records, as arrays of one length. Hs and Tp are finite and positive.

    An optional array is None when the source lacks it, and NaN or NaT where one record does.
    `site` indexes `site_names`. `weight` is the number of records that a row of a scatter table stands for.
    """

    hs_m: Array
    tp_s: Array
    time: Array | None = None
    mean_period_s: Array | None = None
    direction_deg: Array | None = None
    site: Array | None = None
    site_names: tuple[str, ...] = ()
    weight: Array | None = None
    latitude_deg: Array | None = None
    longitude_deg: Array | None = None


@dataclass(frozen=True)
class Choice:
    """Which column or variable was taken for a quantity (`hs`, `tp`, `time`, ...), and why."""

    quantity: str
    column: str
    unit: str
    reason: str


@dataclass
class Account:
    """Filled in while data are read. Every row is in `count`, or in `dropped` under a reason.

    `mean_period_kind` and `band_hz` are set only when the source states them or its provider is known.
    """

    kind: DataKind = "records"
    count: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    choices: list[Choice] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    provider: str | None = None
    mean_period_kind: PeriodKind | None = None
    band_hz: tuple[float, float] | None = None

    def drop(self, reason: str, rows: int) -> None:
        if rows:
            self.dropped[reason] += int(rows)

    def choose(self, choice: Choice) -> None:
        if choice not in self.choices:
            self.choices.append(choice)

    def warn(self, code: str, message: str) -> None:
        if Notice(code, message) not in self.notices:
            self.notices.append(Notice(code, message))
