"""What a run's report opens with: the finished formula, its numbers, and what they rest on."""

import math
from collections.abc import Mapping
from typing import Any, Literal

import pandas as pd

from optim.families.jonswap import PARAMETER_SYMBOLS
from optim.plugins.contracts import Family, Parameter, Relation
from optim.plugins.registry import find
from optim.problem.model import BAND
from optim.report.page import Block, Formula, Table
from optim.results.documents import Shape, StoredLaw
from optim.studies.stored import StoredRun

_SYMBOLS = PARAMETER_SYMBOLS | {"normalization": "A"}
_LAW_FORMULA = (
    r"p = \mathrm{min} + \dfrac{\mathrm{max} - \mathrm{min}}"
    r"{1 + \exp\left(-\mathrm{intercept} - \sum \mathrm{slope}\cdot\ln(x/\mathrm{median})\right)}"
)


def lead(result: StoredRun) -> list[Block]:
    document = result.document
    family, relation = (
        find(Family, document["spectrum"]["family"]),
        find(Relation, document["relation"]["form"]),
    )
    low_m, high_m = document["valid_hs_m"]
    span = "that of the fitted classes" if document["data"] else "that of the region's grid"
    fitted_m = document["spectrum"]["fitted_hs_m"]
    narrower = fitted_m and (fitted_m[0] > 1.05 * low_m or fitted_m[1] < 0.95 * high_m)
    shape_span = f" The shape was fitted for Hs {heights(*fitted_m)} only." if narrower else ""
    return [
        *map(Formula, family.formula),
        *([Formula(relation.formula)] if relation.formula else []),
        _units(family, relation, document["spectrum"]),
        Table(_numbers(result, family, relation)),
        *_laws(document["laws"]),
        f"It holds for Hs {heights(low_m, high_m)}, {span}. Anything beyond is an extrapolation.{shape_span}",
        " ".join(document["rests_on"].values()),
        *document["notes"],
        *_changes(document["provenance"]["changed_keys"], bool(document["notes"])),
    ]


def heights(low_m: float, high_m: float) -> str:
    return f"from {low_m:.3g} to {high_m:.3g} m" if low_m < high_m else f"= {low_m:.3g} m alone"


def label(name: str) -> str:
    return f"{_SYMBOLS[name]} ({name})" if name in _SYMBOLS else name


def interval_text(ends: list[float] | None) -> str | None:
    return f"{ends[0]:.4g} to {ends[1]:.4g}" if ends else None


def _units(family: Family, relation: Relation, spectrum: Shape) -> str:
    about = f": {family.description}" if family.description else ""
    text = (
        f"The spectrum is the family {family.name}{about}. Its peak frequency ωm = 2π/Tp follows the form "
        f"{relation.name}. S is in m²·s/rad, ω in rad/s and Hs in m."
    )
    if spectrum["normalization"] == BAND:
        low_hz, high_hz = spectrum["band_hz"]
        return f"{text} The curve is then rescaled to hold Hs²/16 from {low_hz:g} to {high_hz:g} Hz."
    if family.name == "jonswap":
        rule = (
            "A = 1 − e0·ln γ." if spectrum["normalization"] == "log" else "A makes the spectrum hold Hs²/16."
        )
        return f"{text} {rule}"
    return text


def _numbers(result: StoredRun, family: Family, relation: Relation) -> pd.DataFrame:
    document, intervals = result.document, result.document["uncertainty"]

    def rows(
        values: Mapping[str, float],
        declared: tuple[Parameter, ...],
        section: str,
        part: Literal["coefficients", "parameters"],
        if_free: str,
    ) -> list[tuple[Any, ...]]:
        units = {parameter.name: f", {parameter.unit}" if parameter.unit else "" for parameter in declared}
        return [
            (
                label(name) + units.get(name, ""),
                f"{value:.5g}" if part == "coefficients" else f"{value:#.4g}",
                interval_text(intervals[part].get(name)),
                _how_set(result.region[section].get(name), value, if_free),
            )
            for name, value in values.items()
        ]

    shape = "assumed" if document["spectrum"]["basis"] == "assumed" else "fitted"
    curve = "fitted" if document["relation"]["fitted"] else "as given"
    follows = "follows; at the median sea state" if document["laws"] else "follows"
    table = pd.DataFrame(
        [
            *rows(document["parameters"], family.parameters, "spectrum", "parameters", shape),
            *((label(name), f"{value:#.4g}", None, follows) for name, value in document["derived"].items()),
            *rows(
                document["relation"]["coefficients"], relation.parameters, "relation", "coefficients", curve
            ),
        ],
        columns=["Symbol", "Value", "95 % interval", "How it was set"],
    )
    return table.dropna(axis=1, how="all")


def _how_set(spec: Any, value: float, if_free: str) -> str:
    if not isinstance(spec, dict):
        return "fixed"
    if "tied_to" in spec:
        return f"tied to {spec['tied_to']}"
    if if_free != "as given" and any(
        math.isclose(value, spec.get(end, math.nan), abs_tol=1e-6) for end in ("min", "max")
    ):
        return "stopped on its bound" if if_free == "fitted" else "assumed; on its bound"
    return f"{if_free}; at the median sea state" if spec.get("varies_with") else if_free


def _laws(laws: Mapping[str, StoredLaw]) -> list[Block]:
    rows = [
        {
            "p": label(name),
            "min": law["min"],
            "max": law["max"],
            "intercept": law["intercept"],
            "x": predictor,
        }
        | {"slope": p["slope"], "median": p["median"], "x held within": interval_text([p["min"], p["max"]])}
        for name, law in laws.items()
        for predictor, p in law["predictors"].items()
    ]
    caption = "The parameters that vary. Steepness is 2π·Hs/(g·Tp²); hs is in metres."
    return [Formula(_LAW_FORMULA), Table(pd.DataFrame(rows), caption)] if rows else []


def _changes(keys: list[str], has_notes: bool) -> list[Block]:
    caveat = " The notes above describe the file as it stands." if has_notes else ""
    return [f"This run changed {', '.join(keys)} from the region file.{caveat}"] if keys else []
