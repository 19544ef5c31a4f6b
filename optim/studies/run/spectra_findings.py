"""What a fit to spectra rests on: how their peaks were read, their class means, and the leaderboard."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from optim.assessment.rules import bases
from optim.core.classes import weighted_quantiles
from optim.core.errors import InputError, Notice, counted
from optim.core.peaks import PeakSource
from optim.core.progress import Progress, silent
from optim.core.spectra_folding import single_records
from optim.core.spectra_summary import SpectraSummary
from optim.plugins.contracts import Family
from optim.plugins.inputs import Basis
from optim.plugins.registry import find
from optim.problem.laws import follows_periods
from optim.problem.model import SpectrumModel
from optim.region.observed_spectra import spectra_where
from optim.region.reconstructed import reconstruction_notices
from optim.region.reference import is_own_mean
from optim.region.solve import Solution
from optim.studies.run.findings import Findings
from optim.studies.run.leaderboard import leaderboard_findings, liu_laws, plain_jonswap
from optim.studies.run.leaderboard_warnings import DNV, REGIONAL
from optim.terms.class_mean_spectra import CLASS_MEAN_SPECTRA
from optim.terms.spectral_misfit import BIAS, SPECTRAL_MISFIT

_FEW_SPECTRA = 50
_MENTIONED_SHARE = 0.05
_SHOWN_HS_RANKS = {"class_means": ((0.3, 0.7), (0.9, 1.0)), "storm_means": ((0.99, 1.0),)}
_SHOWN_TP_RANKS = (0.15, 0.5, 0.85)
_SHOWN_TP_REACH = 0.05  # in ln Tp


def spectra_findings(solution: Solution, progress: Progress = silent) -> Findings:
    """Spectra are scored with their peak read as the fit read it. Nothing, unless they set the shape."""
    case, fitting = solution.case, solution.objective.fitting
    observations, min_hs_m = case.observations, case.region.data.min_hs_m
    if observations and Basis.RECONSTRUCTION in bases(solution.objective):
        return Findings(
            notices=reconstruction_notices(observations.facts)
        )  # there is nothing measured to score by
    if follows_periods(solution.model.laws.values()):
        return Findings()  # its rivals are given Hs and Tp alone, so no score would be fair
    to_means = is_own_mean(case) and Basis.SPECTRA in bases(solution.objective)
    if observations and observations.spectra_summary and (CLASS_MEAN_SPECTRA.name in fitting or to_means):
        term, summary = CLASS_MEAN_SPECTRA.name, observations.spectra_summary.above(min_hs_m)
        shown = {
            name: _class_means(summary, solution.model, ranks) for name, ranks in _SHOWN_HS_RANKS.items()
        }
        findings = _peaks(summary) + Findings(tables=shown)
    elif observations and observations.spectra and SPECTRAL_MISFIT.name in fitting:
        term, findings = SPECTRAL_MISFIT.name, Findings(notices=[Notice("biased_term", BIAS)])
        summary = single_records(spectra_where(observations.spectra, lambda chunk: chunk.hm0_m > min_hs_m))
    else:
        return Findings()
    plain = plain_jonswap(case, term)
    findings += Findings({"plain_jonswap": plain.parameters | plain.derived, "liu_laws": liu_laws(summary)})
    if summary.count < _FEW_SPECTRA:
        message = (
            f"The shape rests on only {counted(summary.count, 'spectrum', 'spectra')}. Noise alone "
            "scatters a single record's γ from about 2.4 to 5.5 when the truth is 3.3, so use more "
            "spectra."
        )
        findings += Findings(notices=[Notice("few_spectra", message)])
    try:
        return findings + leaderboard_findings(solution, term, summary, progress)
    except InputError as error:
        return findings + Findings(notices=[Notice("no_leaderboard", f"There is no held-out score: {error}")])


def _peaks(summary: SpectraSummary) -> Findings:
    by_source = np.bincount(summary.column("source"), summary.column("count"), len(PeakSource))
    counts = {source: round(by_source[source]) for source in PeakSource if by_source[source]}
    means = summary.class_means
    squares = np.concatenate([np.square(part.peak_error) + np.square(part.peak_offset) for part in means])
    variance = np.average(squares, weights=np.concatenate([part.weight for part in means]))
    document = {
        "count": summary.count,
        "classes": sum(len(part.sea) for part in means),
        "peak_from": {source.name.lower(): count for source, count in counts.items()},
        "peak_error": np.sqrt(variance),
    }
    return Findings({"class_means": document}, notices=list(_peak_notices(counts, summary.count)))


def _peak_notices(counts: dict[PeakSource, int], total: int) -> Iterator[Notice]:
    far, split = (counts.get(source, 0) for source in (PeakSource.FAR_NEIGHBOURS, PeakSource.HALVES))
    if far + split <= _MENTIONED_SHARE * total:
        return
    message = (
        "The peak frequency of each spectrum is read from its neighbours in time. Spectra with no "
        f"neighbour within two hours: {far + split:,} of {total:,}."
    )
    if far:
        message += f" For {far:,} it was read from the records three hours away."
    if split:
        message += (
            f" Isolated records{', and those whose neighbours disagree,' if far else ''} ({split:,}) were split at "
            "random into two halves, and each half took its peak from the other. That raises every model's "
            "deviation index."
        )
    message += (
        " The fit allows for these less certain peaks, but the height of the fitted peak can be wrong by "
        "about 10 %."
    )
    yield Notice("three_hourly_spectra" if far > _MENTIONED_SHARE * total else "isolated_spectra", message)


def _class_means(
    summary: SpectraSummary, model: SpectrumModel, hs_ranks: tuple[tuple[float, float], ...]
) -> pd.DataFrame:
    """The mean spectra between each pair of ranks of Hs, each with a short, a middle and a long Tp."""
    cells = max(summary.grids, key=lambda cells: cells.hours.sum())
    means, dnv = cells.class_means, SpectrumModel(find(Family, DNV), {}, model.curve)
    shares = {"measured": means.share}
    shares |= {
        name: means.modelled_share(m.shape, blurred=True) for name, m in ((REGIONAL, model), (DNV, dnv))
    }
    hs_m, tp_s, panels = means.sea.hs_m, means.sea.tp_s, {}
    for ranks in hs_ranks:
        low_m, high_m = weighted_quantiles(hs_m, means.count, ranks)
        high = (hs_m >= low_m) & (hs_m <= high_m)
        for centre_s in weighted_quantiles(tp_s[high], means.count[high], _SHOWN_TP_RANKS):
            count = means.count * (high & (abs(np.log(tp_s / centre_s)) < _SHOWN_TP_REACH))
            energy_m2 = count * np.square(hs_m / 4) / count.sum()
            about = {"hs_m": 4 * np.sqrt(energy_m2.sum()), "tp_s": count @ tp_s / count.sum()}
            curves = {
                f"{name}_m2_hz": energy_m2 @ share / means.band_width_hz for name, share in shares.items()
            }
            panels[count.tobytes()] = pd.DataFrame(
                about | {"count": count.sum(), "freq_hz": means.freq_hz} | curves
            )
    return pd.concat(panels.values(), ignore_index=True)
