"""A family fitted to each measured spectrum."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from optim.api.read_spectra import read_spectra
from optim.core.arguments import check_arguments
from optim.core.errors import InputError
from optim.core.measured import Spectra
from optim.fitting.plan import make_plan
from optim.fitting.table import fit_table
from optim.plugins.contracts import Family
from optim.plugins.probe import probe
from optim.plugins.registry import find


def fit_spectra(
    spectra: Any,
    family: str | Family,
    *,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    fixed: Mapping[str, float | str] | None = None,
    **reading_options: Any,
) -> pd.DataFrame:
    """Fit a family to each spectrum, by unweighted least squares on the densities in m²/Hz.

    There is a row for every spectrum, with `time`, `status`, the curve's `hs_m`, `tp_s` and parameters,
    `deviation_index`, `sum_of_squares` and `measured_hs_m`. A row that could not be fitted has NaN, and a
    status of `failed:` and the reason.

    Parameters
    ----------
    spectra
        What `read_spectra` returns, or what it takes.
    family
        A `Family` or its name. Liu's are solved directly, unless a bound or a fixed value prevents it.
    bounds
        Frees each named parameter between two values. It also takes `hs_m` in m and `tp_s` in s.
    fixed
        Holds each named parameter at a value. It also takes `hs_m`, `tp_s` and `normalization`.
    reading_options
        As in `read_spectra`, for spectra that are not yet read.
    """
    check_arguments(family=family, bounds=bounds, fixed=fixed)
    plan = make_plan(
        family if isinstance(family, Family) else find(Family, family), bounds or {}, fixed or {}
    )
    if isinstance(family, Family):
        probe(family)  # one given by name is tried when it is found
    if not isinstance(spectra, Spectra):
        spectra = read_spectra(spectra, **reading_options)
    elif reading_options:
        raise InputError(
            f"{', '.join(reading_options)}: these spectra are already read. Give this to read_spectra."
        )
    return fit_table(spectra, plan)
