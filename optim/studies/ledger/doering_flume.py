"""The findings of Doering & Donelan (1991), tried on the shoaling flume of Mase & Kirby (1992)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from optim.core.records import Account
from optim.readers.elevation import read_elevation
from optim.readers.options import make_read_options
from optim.studies.ledger.claim import Claim, agrees
from optim.wave_analysis.breaking import SHALLOWEST_DEPTH_OVER_LENGTH
from optim.wave_analysis.gauges import analyse
from optim.wave_analysis.record import WaveRecord

PAPER = "Doering & Donelan 1991"
_FOLDER = "elevation/mase-kirby"
_DEPTHS_MM = (470, 350, 300, 250, 200, 175, 150, 125, 100, 75, 50, 25)
_OTHER_FLUME = "On Mase & Kirby's (1992) flume, with its nominal peak of 1 Hz; not the report's own."
_WHERE = (
    "Get r2d025.dat to r2d470.dat (12 files) from benchmarks/car_mase_kirby/postprocessing in "
    f"github.com/Funwave/FUNWAVE-TVD, and save them under {_FOLDER}/ in the data folder."
)


@dataclass(frozen=True)
class _Flume:
    """Gauges run from deep to shallow. `skewness` is that of each one's elevation."""

    gauges: Sequence[WaveRecord]
    skewness: Sequence[float]

    @property
    def offshore(self) -> list[WaveRecord]:
        return [one for one in self.gauges if (one.depth_over_length or 0) > SHALLOWEST_DEPTH_OVER_LENGTH]

    @property
    def inshore(self) -> Sequence[WaveRecord]:
        return self.gauges[len(self.offshore) :]


def _errors(gauges: Sequence[WaveRecord]) -> list[float]:
    return [abs(gauge.agreement.velocity_error or 0) for gauge in gauges]


def _band(flume: _Flume) -> tuple[str, bool]:
    share = (flume.gauges[0].band.hm0_m / flume.gauges[0].hm0_m) ** 2
    return f"{share:.1%} at the deepest gauge", abs(share - 0.99) <= 0.01


def _shift(flume: _Flume) -> tuple[str, bool]:
    """Medians are compared: 856 waves fix a median well and a mode poorly."""
    waves, model = flume.gauges[0].measured.counted, flume.gauges[0].density
    higher = waves.height_m > model.mode[0]
    shift = (
        float(np.median(waves.period_s[higher] / model.period_quantile_given(waves.height_m[higher], 0.5)))
        - 1
    )
    return f"{shift:+.1%}, in the median over waves above the modal height", abs(shift - 0.10) <= 0.05


def _good_offshore(flume: _Flume) -> tuple[str, bool]:
    errors = _errors(flume.offshore)
    worst = flume.offshore[int(np.argmax(errors))]
    good = sum(error <= 0.1 for error in errors)
    at_worst = f"{worst.agreement.velocity_error:+.2f} at d/L = {worst.depth_over_length:.3f}"
    return f"{good} of {len(errors)} gauges; {at_worst}", good == len(errors)


def _worse_inshore(flume: _Flume) -> tuple[str, bool]:
    offshore, inshore = _errors(flume.offshore), _errors(flume.inshore)
    spans = (f"{min(errors):.2f} to {max(errors):.2f}" for errors in (inshore, offshore))
    return "errors of {}, against {} offshore".format(*spans), min(inshore) > max(offshore)


def _shape_degrades(flume: _Flume) -> tuple[str, bool]:
    deep, last = (gauge.agreement.misplaced_share for gauge in (flume.gauges[0], flume.offshore[-1]))
    return f"{deep:.0%} of the waves misplaced at the deepest gauge, {last:.0%} near d/L = 0.1", last > deep


def _widens(flume: _Flume) -> tuple[str, bool]:
    deep, last = flume.gauges[0].nu, flume.offshore[-1].nu
    return f"{deep:.2f} to {last:.2f}", 0.08 <= last - deep <= 0.16


def _enveloped(flume: _Flume) -> tuple[str, bool]:
    offshore, every = (
        max(g.agreement.breaking_share or 0 for g in part) for part in (flume.offshore, flume.gauges)
    )
    return f"at most {offshore:.1%} of a gauge's waves pass it; {every:.0%} in the surf", offshore <= 0.01


def _skewed(flume: _Flume) -> tuple[str, bool]:
    deep, last = flume.skewness[0], flume.skewness[len(flume.offshore) - 1]
    return f"{deep:.2f} at the deepest gauge, {last:.2f} near d/L = 0.1", last > max(0.5, deep)


# Each is the claim, its published value, what counts as agreement, and its test.
_FINDINGS: tuple[tuple[str, str, str, Callable[[_Flume], tuple[str, bool]]], ...] = (
    ("0.5 to 3 fp holds about 99 % of a measured variance", "99 %", "± 1 %", _band),
    ("Measured periods are longer than the model's", "about 10 %", "± 5 %", _shift),
    (
        "The mean-square velocity is well predicted for d/L > 0.1",
        "a good fit",
        "± 0.10 at every gauge",
        _good_offshore,
    ),
    (
        "The fit degrades near the breaker zone",
        "considerably",
        "every error below d/L = 0.1 is larger",
        _worse_inshore,
    ),
    (
        "Heights and periods fit less well as d/L nears 0.1",
        "less well",
        "more waves misplaced",
        _shape_degrades,
    ),
    ("ν rises from offshore to d/L = 0.11", "by 0.08 and 0.16", "within that range", _widens),
    ("Miche's limit envelops the measured waves, for d/L > 0.1", "yes", "at most 1 % above it", _enveloped),
    ("The waves are strongly skewed at d/L = 0.11", "pronounced", "above 0.5, and above offshore", _skewed),
)


def flume_claims(data_dir: Path | None) -> list[Claim]:
    flume = _read(data_dir / _FOLDER) if data_dir else None
    rows = []
    for claim, published, tolerance, test in _FINDINGS:
        if flume is None:
            rows.append(
                Claim(PAPER, claim, published, None, "other data", "needs sample data", tolerance, _WHERE)
            )
        else:
            ours, holds = test(flume)
            rows.append(
                Claim(PAPER, claim, published, ours, "other data", agrees(holds), tolerance, _OTHER_FLUME)
            )
    return rows


def _read(folder: Path) -> _Flume | None:
    paths = [folder / f"r2d{depth_mm:03}.dat" for depth_mm in _DEPTHS_MM]
    if not all(path.is_file() for path in paths):
        return None
    records = list(read_elevation(paths, make_read_options(rate_hz=20, unit="cm"), Account(kind="elevation")))
    centred = (record.elevation_m - record.elevation_m.mean() for record in records)
    skewness = [float(np.mean(values**3) / values.std() ** 3) for values in centred]
    return _Flume(analyse(records, [depth_mm / 1000 for depth_mm in _DEPTHS_MM], tp_s=1.0).records, skewness)
