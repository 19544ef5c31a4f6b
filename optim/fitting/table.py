"""One row for each spectrum. Records are solved a block at a time, so working memory does not grow."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from optim.core.measured import Spectra, SpectraChunk, deviation_index
from optim.core.progress import Progress, silent
from optim.core.units import Array
from optim.fitting.curves import Curves, curve_m2_hz
from optim.fitting.least_squares import fit_block
from optim.fitting.peaks import peak_at_edge, two_peaks
from optim.fitting.plan import CLOSING_COLUMNS, HS, LEADING_COLUMNS, TP, Plan
from optim.fitting.starts import Starts

OK, FAILED = "ok", "failed:"
_BLOCK_DENSITIES = 2**18
_HS_MISMATCH = 0.2


def fit_table(spectra: Spectra, plan: Plan, progress: Progress = silent) -> pd.DataFrame:
    """Rows are in the order read. A `site` column comes last if there are several sites."""
    parts: list[dict[str, Array]] = []
    starts_by_grid: dict[bytes, Starts] = {}
    done, total = 0, len(spectra)
    with np.errstate(all="ignore"):  # a curve that is not finite costs its row, and the row says so
        for block in _blocks(spectra):
            grid = block.freq_hz.tobytes()
            if grid not in starts_by_grid:
                starts_by_grid = {grid: Starts(Curves(plan, block.freq_hz[block.freq_hz > 0]))}
            parts.append(_rows(block, starts_by_grid[grid]))
            done += len(block)
            progress("Fitting spectra", done, total)
    declared = (*LEADING_COLUMNS, *plan.columns, *CLOSING_COLUMNS)
    further = dict.fromkeys(name for part in parts for name in part if name not in declared)
    names = (*LEADING_COLUMNS, *further, *plan.columns, *CLOSING_COLUMNS)
    table = pd.DataFrame({name: _joined(parts, name) for name in names}, copy=False)
    sites = [chunk.site for chunk in spectra.chunks]
    if len(set(sites)) > 1:
        table["site"] = np.repeat(np.array(sites, dtype=object), [len(chunk) for chunk in spectra.chunks])
    return table


def _joined(parts: list[dict[str, Array]], name: str) -> Array:
    pieces = [part[name] if name in part else np.full(len(part["time"]), np.nan) for part in parts]
    return np.concatenate(pieces) if pieces else np.empty(0)


def _blocks(spectra: Spectra) -> Iterator[SpectraChunk]:
    """Long chunks are split, and short ones on one grid are joined: some formats hold one spectrum a file."""
    held: list[SpectraChunk] = []
    count = 0
    for chunk in spectra.chunks:
        size = max(1, _BLOCK_DENSITIES // len(chunk.freq_hz))
        for first in range(0, len(chunk), size):
            piece = chunk.select(slice(first, first + size))
            if held and (count + len(piece) > size or not _same_grid(held[0], piece)):
                yield _merged(held)
                held, count = [], 0
            held.append(piece)
            count += len(piece)
    if held:
        yield _merged(held)


def _same_grid(a: SpectraChunk, b: SpectraChunk) -> bool:
    return np.array_equal(a.freq_hz, b.freq_hz) and np.array_equal(a.band_width_hz, b.band_width_hz)


def _merged(chunks: list[SpectraChunk]) -> SpectraChunk:
    rows: dict[str, Any] = {
        name: np.concatenate([getattr(chunk, name) for chunk in chunks])
        for name in ("density_m2_hz", "time", "defect")
    }
    return replace(chunks[0], **rows)


def _rows(block: SpectraChunk, starts: Starts) -> dict[str, Array]:
    waves = block.freq_hz > 0
    if not waves.all():
        block = replace(
            block,
            freq_hz=block.freq_hz[waves],
            band_width_hz=block.band_width_hz[waves],
            density_m2_hz=block.density_m2_hz[:, waves],
        )
    failure = _reasons_not_to_fit(block, starts.curves)
    usable = failure == ""
    columns = {"time": block.time, "status": FAILED + failure}
    if usable.any():
        for name, column in _fitted_rows(block.select(usable), starts).items():
            columns.setdefault(name, np.full(len(block), np.nan))[usable] = column
    return columns


def _reasons_not_to_fit(block: SpectraChunk, curves: Curves) -> Array:
    reasons = block.defect.astype(object)
    reasons[reasons == "missing_bins"] = ""
    unknowns = 1 if curves.plan.direct else len(curves.plan.bounds)
    # Bins of 0 do not count: through one or two high bins among zeros, any number of curves pass.
    reasons[(reasons == "") & ((block.density_m2_hz > 0).sum(axis=1) < max(unknowns, 3))] = "too_few_bins"
    if any(c.name == TP and c.min >= c.max for c in curves.space.coordinates):
        reasons[reasons == ""] = "tp_bounds_off_grid"
    return reasons


def _fitted_rows(block: SpectraChunk, starts: Starts) -> dict[str, Array]:
    plan, density = starts.curves.plan, block.density_m2_hz
    flags: dict[str, Array] = {}
    if plan.direct:
        values, curves = _estimated(block, plan)
        unsolved = np.asarray(np.isnan(list(values.values())).any(axis=0))
    else:
        fitted = fit_block(starts, density, block.hm0_m)
        values, curves = fitted.values, fitted.curves_m2_hz
        unsolved = ~fitted.converged
        flags = {f"at_bound:{name}": pressed for name, pressed in fitted.at_bound.items()}
    values |= {name: plan.fixed[name] for name in (HS, TP, *plan.columns) if name in plan.fixed}
    flags["missing_bins"] = np.asarray(np.isnan(density).any(axis=1))
    flags["peak_at_edge"] = peak_at_edge(density)
    flags["two_peaks"] = two_peaks(block.freq_hz, block.band_width_hz, density)
    flags["hs_mismatch"] = np.abs(values[HS] / block.hm0_m - 1) > _HS_MISMATCH
    status = _statuses(flags)
    failed = unsolved | ~np.isfinite(curves).all(axis=1)
    status[failed] = FAILED + ("no_solution" if plan.direct else "no_convergence")
    values["deviation_index"] = deviation_index(density, curves, block.band_width_hz)
    values["sum_of_squares"] = np.nansum(np.square(curves - density), axis=1)
    figures = {name: np.where(failed, np.nan, column) for name, column in values.items()}
    return {"status": status, **figures, "measured_hs_m": block.hm0_m}


def _estimated(block: SpectraChunk, plan: Plan) -> tuple[dict[str, Array], Array]:
    assert plan.family.estimator is not None
    values = dict(plan.family.estimator(block, **plan.fixed))
    return values, curve_m2_hz(plan, block.freq_hz, {name: values[name][:, None] for name in plan.bounds})


def _statuses(flags: dict[str, Array]) -> Array:
    """Each row's flags joined by semicolons. Few combinations occur, so each is spelt once."""
    codes = sum(raised.astype(np.int64) << bit for bit, raised in enumerate(flags.values()))
    distinct, which = np.unique(codes, return_inverse=True)
    texts = [";".join(name for bit, name in enumerate(flags) if code >> bit & 1) or OK for code in distinct]
    return np.array(texts, dtype=object)[which]
