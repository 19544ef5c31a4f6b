"""A region's reference spectrum: a family, an earlier result, a file of spectra, or the sea's own mean spectra."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from optim.core.errors import InputError, Notice, counted
from optim.core.measured import Spectra
from optim.core.peaks import PeakSource
from optim.core.scaled_shapes import MeanShapes, ScaledShapes, tabulated_shapes
from optim.core.spectra_folding import summarise_spectra
from optim.core.spectra_summary import SpectraSummary
from optim.core.units import Array
from optim.plugins.candidate import Grid
from optim.plugins.contracts import Family, Relation
from optim.plugins.inputs import Basis, Prepared, reference_evidence
from optim.plugins.named_file import NamedFile
from optim.plugins.registry import find
from optim.problem.model import Curve, SpectrumModel
from optim.readers.options import make_read_options
from optim.readers.reading import read_data
from optim.region.case import Case
from optim.region.schema import FROM_FILE, MEAN_SPECTRA, REFERENCE_FILE, extras
from optim.region.validation import naming

_MANY = 50  # a file with this many spectra is a record of measurements, and not a table of design spectra
_FEWEST_FREQUENCIES = 8
_MOST_PEAKS = 3
_mean_shapes: Callable[[SpectraSummary], MeanShapes] = lru_cache(maxsize=1)(MeanShapes)


def reference_model(case: Case, curve: Curve, block_weights: Array | None = None) -> SpectrumModel | None:
    """With its own relation if it has one, and otherwise with the region's.

    `block_weights` are those of a replicate, which draws the sea's own mean spectra anew.
    """
    section = case.region.reference
    if case.earlier_result is not None:
        return SpectrumModel.from_document(case.earlier_result)
    if section is None:
        return None
    if shapes := _shapes(case, block_weights):
        return SpectrumModel(Family(section.family, shapes.density), {}, curve)
    family = find(Family, section.family)
    own = Curve(find(Relation, family.relation[0]), family.relation[1]) if family.relation else curve
    return SpectrumModel(family, extras(section), own, section.normalization)


def prepared_reference(case: Case, curve: Curve, grid: Grid, block_weights: Array | None) -> Prepared | None:
    model, earlier = reference_model(case, curve, block_weights), case.earlier_result
    if model is None:
        return None
    on_grid = model.on(Grid(grid.hs_m, model.curve(grid.hs_m), grid.omega_rad_s))
    if earlier:
        return reference_evidence(on_grid, "an earlier result", earlier["valid_hs_m"])
    if model.family.name == FROM_FILE:
        file = case.term_files[REFERENCE_FILE]
        prepared = reference_evidence(on_grid, f"the spectrum in {file.name}", (0, np.inf))
        return replace(prepared, notices=_noisy(_shapes_in(file)))
    if model.family.name != MEAN_SPECTRA:
        return reference_evidence(on_grid, f"the {model.family.name} spectrum", (0, np.inf))
    summary, min_hs_m = _own_spectra(case), case.region.data.min_hs_m
    name = (
        f"the means of this sea's {counted(summary.count, 'spectrum', 'spectra')} with Hs above "
        f"{min_hs_m:g} m"
    )
    prepared = reference_evidence(on_grid, name, (min_hs_m, float(summary.column("hs_m").max())))
    notices = _noisy(_mean_shapes(summary).shapes()) if block_weights is None else ()
    return replace(prepared, basis=Basis.SPECTRA, notices=notices)


def is_own_mean(case: Case) -> bool:
    return case.region.reference is not None and case.region.reference.family == MEAN_SPECTRA


def _shapes(case: Case, block_weights: Array | None) -> ScaledShapes | None:
    if file := case.term_files.get(REFERENCE_FILE):
        return _shapes_in(file)
    if not is_own_mean(case):
        return None
    means = _mean_shapes(_own_spectra(case))
    if block_weights is None or case.observations is None:
        return means.shapes()
    return means.shapes(block_weights[np.searchsorted(case.observations.summary.blocks, means.blocks)])


def _own_spectra(case: Case) -> SpectraSummary:
    summary, min_hs_m = case.observations and case.observations.spectra_summary, case.region.data.min_hs_m
    if not summary or (summary.column("source") == PeakSource.RECONSTRUCTED).any():
        raise InputError(
            f"The reference {MEAN_SPECTRA} needs spectra, and the data hold none. Give files of spectra or of "
            "elevation with --data, or choose another reference."
        )
    if not summary.above(min_hs_m):
        raise InputError(
            f"The reference {MEAN_SPECTRA} has no spectra above data.min_hs_m = {min_hs_m:g}. Lower it."
        )
    return summary.above(min_hs_m)


@lru_cache(maxsize=1)
def _shapes_in(file: NamedFile) -> ScaledShapes:
    with naming(REFERENCE_FILE), file.on_disk() as path:
        spectra = _read(path)
        if len(spectra) >= _MANY:
            return MeanShapes(summarise_spectra(spectra)).shapes()
        return tabulated_shapes(spectra.chunks)


def _read(path: Path) -> Spectra:
    try:
        spectra = read_data((path,), make_read_options()).spectra
    except InputError as error:
        raise InputError(str(error).replace(str(path), path.name)) from None
    spectra = spectra and spectra.complete()
    if not spectra or min(len(chunk.freq_hz) for chunk in spectra.chunks) < _FEWEST_FREQUENCIES:
        raise InputError(
            f"{path.name} holds no complete spectrum with {_FEWEST_FREQUENCIES} or more frequencies. Give a table "
            "with the columns freq_hz and density_m2_hz, or any file of spectra that `seafit inspect` reads."
        )
    return spectra


def _noisy(shapes: ScaledShapes) -> tuple[Notice, ...]:
    message = (
        f"The reference has {shapes.most_peaks} peaks, so it is probably noisy. Noise makes its peak too high and its "
        "curve too rough, and the fit copies both. Use a smooth spectrum, or the mean of many more."
    )
    return (Notice("rough_reference", message),) * (shapes.most_peaks > _MOST_PEAKS)
