"""What is known about a provider's files that the files do not say."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from optim.core.spectrum import PeriodKind
from optim.readers.columns import UNIT_ASSUMED, Column, Pick, Picks
from optim.readers.flags import BAD_FLAGS
from optim.readers.vocabulary import split_unit


@dataclass(frozen=True)
class Provider:
    """`period_kind` and `band_hz` describe the mean period that was chosen."""

    name: str | None = None
    period_kind: PeriodKind | None = None
    band_hz: tuple[float, float] | None = None
    bad_flags: tuple[int, ...] = BAD_FLAGS


# A provider is known by columns that it always has, or by words in its title lines or attributes.
# ERA5 integrates to infinity; past 5 Hz lies under 0.1 % of a mean period.
_KNOWN = (
    (Provider("NOAA NDBC", "tm02", (0.03, 0.495)), {"wvht", "apd"}, None),
    (Provider("CDIP", "tm01", (0.0225, 0.585)), {"wavehs", "wavetp"}, r"\bcdip\b"),
    (Provider("CDIP", "tm01", (0.0225, 0.585)), {"mo", "dy", "hs", "tp", "dp", "ta"}, None),
    (Provider("MET Norway NORA3"), {"hs", "tp", "thq"}, r"nora3"),
    (Provider("ECMWF ERA5", "te", (0.0345, 5.0)), {"swh", "pp1d"}, r"\bera5"),
    (Provider("Copernicus Marine"), {"vhm0"}, r"copernicus marine|cmems"),
    (
        Provider("Sofar Spotter", "tm01", (0.0244, 0.796)),
        {"peakperiod", "meanperiod", "meandirectionalspread"},
        None,
    ),
    (Provider("Puertos del Estado"), {"alturasignifdeloleaje"}, r"puertos del estado"),
    (Provider("Rijkswaterstaat"), {"waarnemingdatum"}, None),
    (Provider("Channel Coastal Observatory", bad_flags=(1, 2, 7, 9)), {"hs", "dirp", "spread", "flag"}, None),
)


def recognise(columns: Sequence[Column], picks: Picks, titles: str) -> tuple[Provider, Picks]:
    """The provider, and the picks with what it adds to them."""
    names = {"".join(split_unit(column.name)[0]) for column in columns}
    by_columns = (provider for provider, needed, _ in _KNOWN if needed <= names)
    by_title = (
        Provider(provider.name) for provider, _, words in _KNOWN if words and re.search(words, titles, re.I)
    )
    provider = next(by_columns, None) or next(by_title, Provider())
    direction = picks.get("direction")
    if provider.name == "MET Norway NORA3" and direction and "CF" not in direction.reason:
        picks = {**picks, "direction": replace(direction, unit="to")}
    if "mean_period" in picks and provider.name is None and _may_be_temperature(picks["mean_period"]):
        picks = {quantity: pick for quantity, pick in picks.items() if quantity != "mean_period"}
    if "mean_period" not in picks:
        return replace(provider, period_kind=None, band_hz=None), picks
    mean = picks["mean_period"]
    own = "".join(split_unit(mean.name)[0]) in ("mwp", "ta", "waveta", "meanperiod")
    return replace(provider, period_kind=mean.kind or (provider.period_kind if own else None)), picks


def _may_be_temperature(pick: Pick) -> bool:
    return (
        pick.name.lower() in ("ta", "tmp") and pick.reason.endswith(UNIT_ASSUMED) and "--" not in pick.reason
    )


def position_in_titles(titles: str) -> tuple[float, float] | None:
    """The place that lines above a table state, as in `LONGITUDE:1.3358, LATITUDE:53.3249`."""
    place = []
    for name, limit in (("lat(?:itude?)?", 90), ("lon(?:gitude?)?", 360)):
        match = re.search(rf"\b{name}\s*[:=]\s*(-?\d+\.\d+)\s*°?\s*([NSEWO]\b)?", titles, re.I)
        if not match or abs(float(match[1])) > limit:
            return None
        place.append(-abs(float(match[1])) if (match[2] or "N").upper() in "SWO" else float(match[1]))
    return place[0], place[1]
