"""The spectrum's mean period should be the one that was measured."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from optim.core.class_periods import ClassPeriods, PeriodGroup, PeriodSums
from optim.core.errors import InputError
from optim.core.records import PeriodSource
from optim.core.spectrum import PERIOD_NAMES
from optim.core.units import Array
from optim.plugins.contracts import Setting, Term
from optim.plugins.evidence import Candidate, Evidence
from optim.plugins.inputs import Basis, Inputs, MissingEvidence, Prepared
from optim.plugins.needs import NEEDS

DEGREES_OF_FREEDOM = 22.0
_ORIGINS = {"buoy": "buoy", "none": "model"}
_sums = lru_cache(maxsize=2)(PeriodSums)  # every replicate of a bootstrap reads the same


def prepare_periods(inputs: Inputs, settings: Mapping[str, Any]) -> Prepared:
    """`value` is `ClassPeriods`. A summary from seafit 1.0 keeps that release's estimate, unless one is named."""
    maker = inputs.class_maker
    estimate = settings.get("estimate") or ("by_record" if maker and maker.summary.format > 1 else "by_class")
    if maker is None or estimate == "by_class":
        return _by_class(inputs)
    origin = _ORIGINS.get(settings.get("noise", ""))
    sources = tuple(replace(source, origin=origin or source.origin) for source in inputs.period_sources)  # type: ignore[arg-type]
    periods = _sums(maker, sources, inputs.period_kind).periods(
        inputs.block_weights, inputs.min_hs_m, inputs.min_count, _degrees_of_freedom(settings)
    )
    if periods is None:
        NEEDS["mean_period"](inputs, {})  # it says what is lacking
        raise MissingEvidence(
            "has no class with enough mean periods whose peaks lie in data.band_hz. Change it."
        )
    sea, counts = periods.sea
    hs_range_m = inputs.min_hs_m, float(periods.hs_m[-1])
    description = f"{_described(periods)}, in classes from {inputs.min_hs_m:g} m up"
    return Prepared(periods, Basis.MEAN_PERIOD, description, periods.hs_m, None, sea, counts, hs_range_m)


def _by_class(inputs: Inputs) -> Prepared:
    shared: Prepared = NEEDS["mean_period"](inputs, {})
    assert shared.counts is not None
    group = PeriodGroup(shared.value.kind, PeriodSource(band_hz=shared.value.band_hz))
    return replace(
        shared, value=ClassPeriods.at_peaks(group, shared.value.sea, shared.counts, shared.value.period_s)
    )


def _degrees_of_freedom(settings: Mapping[str, Any]) -> float:
    value = settings.get("degrees_of_freedom")
    if value is not None and not (type(value) in (int, float) and 8 <= value <= 1000):
        raise InputError(
            f"objective.mean_period.degrees_of_freedom = {value!r:.60}: give a number from 8 to 1000."
        )
    return DEGREES_OF_FREEDOM if value is None else float(value)


def _described(periods: ClassPeriods) -> str:
    groups = sorted(periods.groups, key=lambda group: group != periods.main)
    parts = dict.fromkeys("{} over {:g} to {:g} Hz".format(PERIOD_NAMES[g.kind], *g.band_hz) for g in groups)
    origins = {group.source.origin for group in groups}
    corrected = ", corrected for the noise in a buoy's peak" if "buoy" in origins else ""
    return (
        f"the {'modelled' if origins == {'model'} else 'measured'} {' or '.join(list(parts)[:3])}{corrected}"
    )


def mean_period(candidate: Candidate, evidence: Evidence) -> Array:
    """Over the data's own band: an instrument does not see the tail, which shortens the period."""
    periods: ClassPeriods = evidence.own
    return evidence.compare(modelled_s(candidate, periods), periods.period_s)


def modelled_s(candidate: Candidate, periods: ClassPeriods) -> Array:
    def density(omega_rad_s: Array, sea: Any) -> Array:
        """A family is promised a column of sea states, and no more axes."""
        column = replace(
            sea, hs_m=sea.hs_m.reshape(-1, 1), omega_peak_rad_s=sea.omega_peak_rad_s.reshape(-1, 1)
        )
        return candidate.shape_at(omega_rad_s, column).reshape(*sea.hs_m.shape[:-1], -1)

    return periods.modelled_s(density)


MEAN_PERIOD = Term(
    "mean_period",
    mean_period,
    needs=(),
    prepare=prepare_periods,
    settings=(
        Setting(
            "estimate",
            choices=("by_record", "by_class"),
            description="by_record: at the records' own Tp. by_class: once for each class, as seafit 1.0 did",
        ),
        Setting("noise", choices=("buoy", "none"), description="Whether to correct for a buoy's noisy peak"),
        Setting(
            "degrees_of_freedom",
            description="Degrees of freedom of each bin of a buoy's spectrum; 22 if not given",
        ),
    ),
    source="seafit",
    description="Mean period over the data's band against each class's measured one",
)
