"""What a run's report says of spectra that were reconstructed from records, and so were not measured."""

from typing import Any

import pandas as pd

from optim.reconstruction.spectra import MATCHED_WITHIN
from optim.region.reconstructed import KEY
from optim.report.page import Block, Table
from optim.results.documents import RunDocument

# What each method is given, and what it starts from.
_METHODS = {
    "partitions": ("the wind sea and swell in the file", "a JONSWAP for each part"),
    "two_periods": ("Hs, Tp and two mean periods", "“{}”"),
    "te_alone": ("Hs, Tp and Te", "“{}”"),
    "without_te": ("Hs, Tp and one mean period", "a JONSWAP, with a wind sea where one is needed"),
    "dnv": ("Hs and Tp alone", "assumed: JONSWAP with DNV's γ"),
}
_OUTCOMES = {
    "matched": f"The spectrum has the record's periods, within {100 * MATCHED_WITHIN:g} %",
    "not_matched": "The spectrum misses a period by more than that",
    "no_mean_period": "The record has no mean period, so the shape is assumed",
    "impossible_periods": "No spectrum: none has such periods",
    "peak_outside_band": "No spectrum: Tp is outside the band",
}


def reconstructed_from(document: RunDocument) -> list[str]:
    """One sentence for the first screen, if there is a reconstruction."""
    if not (facts := _facts(document)):
        return []
    parts = [f"{count:,} from {_METHODS[name][0]}" for name, count in _by_count(facts)]
    return [f"Reconstructed at all heights: {'; '.join(parts)}."]


def reconstruction_blocks(document: RunDocument) -> list[Block]:
    if not (facts := _facts(document)):
        return []
    methods = pd.DataFrame(
        {
            "Reconstructed from": _METHODS[name][0],
            "First guess": _METHODS[name][1].format(facts["starting_shape"]),
            "Records": count,
        }
        for name, count in _by_count(facts)
    )
    outcomes = pd.DataFrame({"Outcome": _OUTCOMES[name], "Records": n} for name, n in facts["status"].items())
    blocks: list[Block] = [
        "The data hold no spectra. For each record, seafit took a first guess at the spectrum, and adjusted it to have "
        "the record's own Hs and periods. These spectra are estimates. They match the periods by construction, so the "
        "match does not show that their shape is right.",
        Table(methods),
        Table(outcomes, f"The largest error in a period is {100 * facts['largest_period_error']:.1f} %."),
    ]
    if (error := facts["partition_period_error"]) is not None:
        blocks.append(
            "Check of the partitions: before any adjustment, the sum of the wind sea and the swell misses the file's "
            f"own mean periods by {100 * error:.1f} % on average. Where the parts do not add up to the record, its "
            "periods were used alone."
        )
    return blocks


def _facts(document: RunDocument) -> dict[str, Any] | None:
    return document["data"].get(KEY) if document["data"] else None


def _by_count(facts: dict[str, Any]) -> list[tuple[str, int]]:
    return sorted(facts["method"].items(), key=lambda item: -item[1])
