"""What a result rests on, in words. Reports and the command line both show these."""

from collections.abc import Mapping
from typing import Any, Literal

from optim.core.errors import counted
from optim.plugins.registry import is_shipped
from optim.region.solve import Solution
from optim.studies.run.periods import PERIOD_NAMES

ShapeBasis = Literal["assumed", "reference", "mean_period", "spectra", "plugin_terms", "mixed"]


def shape_basis(solution: Solution, periods_misfit: bool) -> ShapeBasis:
    """The evidence that set the shape. Terms that only keep a spectrum consistent are none."""
    kinds = _evidence(solution, periods_misfit)
    return "mixed" if len(kinds) > 1 else next(iter(kinds), "assumed")


def _evidence(solution: Solution, periods_misfit: bool) -> list[ShapeBasis]:
    objective = solution.objective
    terms = [objective.terms[name] for name in objective.active] if len(solution.x) else []
    needs = {need for term in terms for need in term.needs} - ({"mean_period"} if periods_misfit else set())
    kinds: tuple[ShapeBasis, ...] = ("spectra", "mean_period", "reference")
    own = any(not is_shipped(term) and set(term.needs) <= {"grid"} for term in terms)
    return [kind for kind in kinds if kind in needs] + (["plugin_terms"] if own else [])


def rests_on(solution: Solution, document: Mapping[str, Any]) -> dict[str, str]:
    return {
        "relation": _relation(solution, document),
        "shape": _shape(solution, document),
        "uncertainty": _uncertainty(document["uncertainty"], document["spectrum"]["basis"]),
    }


def _relation(solution: Solution, document: Mapping[str, Any]) -> str:
    relation, data = document["relation"], document["data"]
    if not relation["fitted"]:
        return "The relation is taken as the region file gives it, and was not fitted."
    span = f", {data['first_time'][:10]} to {data['last_time'][:10]}" if data["first_time"] else ""
    sites = f" from {data['sites']:,} sites pooled" if data["sites"] > 1 else ""
    records, classes = counted(data["count"], "record"), counted(relation["classes"], "class", "classes")
    files = solution.case.observations.facts["files"] if solution.case.observations else []
    origin = data["provider"] or (files[0]["name"] if len(files) == 1 else counted(len(files), "file"))
    return f"The relation is fitted to {records} ({origin}){sites}{span}, in {classes} of Hs."


def _shape(solution: Solution, document: Mapping[str, Any]) -> str:
    basis = document["spectrum"]["basis"]
    if basis == "assumed":
        return "The shape is assumed, not found: nothing measured in this sea has set it."
    kinds = _evidence(solution, periods_misfit=False) if basis == "mixed" else [basis]
    sources = " and to ".join(_source(solution, kind) for kind in kinds)
    free = ", ".join(
        dict.fromkeys(coordinate.parameter for coordinate in solution.objective.space.coordinates)
    )
    caveat = {
        "mean_period": " The rest of the shape is assumed.",
        "reference": " That is an assumption, not a measurement of this sea.",
        "mixed": " The weights decide between them.",
    }
    return f"The shape{f' ({free})' if basis == 'mean_period' else ''} is fitted to {sources}.{caveat.get(basis, '')}"


def _source(solution: Solution, kind: ShapeBasis) -> str:
    region, evidence = solution.case.region, solution.objective.evidence
    if kind == "spectra":
        count = counted(
            sum(len(shapes.hs_m) for shapes in evidence.spectra), "measured spectrum", "measured spectra"
        )
        return f"{count} with Hs above {region.data.min_hs_m:g} m"
    if kind == "mean_period":
        name, (low_hz, high_hz) = PERIOD_NAMES[evidence.mean_periods.kind], evidence.mean_periods.band_hz
        return f"the measured {name} over {low_hz:g} to {high_hz:g} Hz, in classes from {region.data.min_hs_m:g} m up"
    if kind == "reference" and region.reference:
        name = (
            "an earlier result" if solution.case.earlier_result else f"the {region.reference.family} spectrum"
        )
        return f"{name} as a reference"
    return "the terms of a plug-in"


def _uncertainty(uncertainty: Mapping[str, Any], basis: ShapeBasis) -> str:
    if not uncertainty["replicates"]:
        return f"There are no intervals, because {uncertainty['reason']}."
    left_out = "the assumed shape, " if basis == "assumed" else ""
    return (
        f"Intervals are 95 %, from {uncertainty['replicates']} resamplings of {uncertainty['blocks']} months. They "
        f"show sampling error alone: not {left_out}the choice of form, the instrument, or the spread of single seas."
    )
