"""The reconstruction of whole files, written as it is made."""

from pathlib import Path
from typing import Any

import numpy as np

from optim.core.errors import InputError, Notice
from optim.core.progress import Progress, silent
from optim.core.units import density_per_hz, to_hz
from optim.exports.spectra_series import Layout, check_series_path, writing_series
from optim.readers.options import make_read_options
from optim.readers.reading import Data, as_sources, read_data
from optim.readers.source import names_of
from optim.reconstruction.outcome import Outcome, sharpness_notice
from optim.reconstruction.quadrature import default_axis
from optim.reconstruction.records import Stated
from optim.reconstruction.spectra import Method, Status, reconstruct
from optim.region.general_shape import starting_shape

_ROWS_AT_ONCE = 10_000


def reconstruct_files(
    data: Data,
    out: Path,
    stated: Stated,
    shape: str | Path,
    progress: Progress = silent,
    **reading_options: Any,
) -> dict[str, Any]:
    """The files are read twice: first for their times, sites and bands, which lay out the NetCDF file."""
    check_series_path(out)
    start, sources = starting_shape(shape), as_sources(data)
    reading = read_data(sources, make_read_options(**reading_options))
    if reading.kind != "records":
        raise InputError(f"{names_of(sources)}: this holds {reading.kind}, which need no reconstruction.")
    progress("Reading", 0, None)
    layout, bands, tp_s, assumed = Layout(), set(), [], list[Notice]()
    for records in reading.records():
        layout.add(records)
        tp_s += [records.tp_s.min(), records.tp_s.max()]
        if records.mean_period_s is not None or records.partitions:
            bands.add(stated.band_of(records.source))
            assumed += stated.assumptions(records.source, "--band-hz", "--mean-period-kind")
    if not bands:
        raise InputError(
            f"{names_of(sources)}: there is no mean period, and Hs and Tp alone say nothing about the shape. Download "
            "Tm02 and Te too (mp2 and mwp from ERA5, VTM02 and VTM10 from Copernicus), or name a column with "
            "--mean-period-column."
        )
    lows, highs = zip(*bands, strict=True)
    omega_rad_s, outcome = default_axis((min(lows), max(highs)), min(tp_s), max(tp_s)), Outcome()
    with writing_series(out, layout, to_hz(omega_rad_s), {"status": Status, "method": Method}) as series:
        for records in reading.records():
            sea, band_hz = stated.sea_of(records), stated.band_of(records.source)
            for first in range(0, len(sea), _ROWS_AT_ONCE):
                made = reconstruct(sea[first : first + _ROWS_AT_ONCE], band_hz, start.model, omega_rad_s)
                outcome.add(made)
                efth = density_per_hz(made.density_m2_s_rad).astype(np.float32)
                series.append(
                    efth=efth, status=made.status, method=made.method, period_error=made.period_error
                )
                progress("Reconstructing", series.written, layout.count)
        own = list(outcome.notices())
        if not outcome.with_spectrum:
            raise InputError(f"{names_of(sources)}: {' '.join(notice.message for notice in own)}")
        if outcome.method[[Method.TWO_PERIODS, Method.TE_ALONE]].any():
            own.append(sharpness_notice(start.model, start.title))
        of_reading = (n for n in reading.account.notices if n.code not in {notice.code for notice in own})
        notices = list(dict.fromkeys([*of_reading, *assumed, *own]))
        series.describe(starting_shape=start.title, warnings="\n".join(notice.message for notice in notices))
    return outcome.document | {
        "dropped": dict(reading.account.dropped),
        "bands_hz": sorted(bands),
        "starting_shape": start.title,
        "file": str(out),
        "warnings": notices,
    }
