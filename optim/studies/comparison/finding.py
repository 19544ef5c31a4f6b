"""What a comparison found, in words."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from optim.assessment.blocks import MIN_BLOCKS
from optim.core.errors import counted
from optim.studies.recovery.finding import NAMES

SCORE_NAMES = {
    "response_error": "response error",
    "deviation_index": "deviation index",
    "mean_period_error": "error of the mean period",
    "peak_error": "error of the peak frequency",
}
_LIMITS = {
    "mean_period_error": "These data hold no spectra. A mean period tests only how broad a spectrum is, so shapes that "
    "rank level here can still give different loads.",
    "peak_error": "These data hold no spectra and too few mean periods, so only the relations between Hs and Tp were "
    "ranked. The standard spectra have no such relation.",
}
_MOST_PAIRS, _MOST_QUANTITIES = 6, 4


def finding(keys: Mapping[str, Any], differences: pd.DataFrame) -> list[str]:
    pairs = keys["pairs"]
    sentences = [_pair(pair, keys, differences) + _on_data(pair) for pair in pairs]
    if len(pairs) > _MOST_PAIRS:
        counts = pd.Series([pair["verdict"] for pair in pairs]).value_counts()
        sentences = [
            f"There are {len(pairs)} pairs of results. Different by more than their intervals: "
            f"{counts.get('different', 0)}. Level: {counts.get('level', 0)}. Not judged: {counts.get('unknown', 0)}."
        ]
    return [*(_ranking(keys["ranking"], keys["scored"]) if keys["ranking"] else ()), *sentences]


def _ranking(rows: list[dict[str, Any]], scored: Mapping[str, Any]) -> Iterator[str]:
    by, first = scored["ranked_by"], rows[0]
    level = [_named(row) for row in rows[1:] if row["level_with_first"]]
    count = counted(scored["count"], "spectrum" if scored["kind"] == "spectra" else "record", scored["kind"])
    above = f" with Hs above {scored['min_hs_m']:g} m" * bool(scored["min_hs_m"])
    yield (
        f"On {count}{above}, {_named(first)} ranks first: its {SCORE_NAMES[by]} is "
        f"{first[by]:.1f} %." + f" Level with it: {', '.join(level)}." * bool(level)
    )
    if "storm_error" in first:
        yield (
            "Its fatigue damage is {lowest_fatigue_ratio:.2f} to {highest_fatigue_ratio:.2f} of the measured, by the "
            "structure's natural period. Under 1 is the unsafe side.".format(**first)
        )
    behind = [row for row in rows if not row["level_with_first"]]
    best_standard = [row for row in behind if not row["is_result"]][:1]
    for row in [row for row in behind if row["is_result"]][:_MOST_PAIRS] + best_standard:
        ends = " (95 % interval: {gap_low:.1f} to {gap_high:.1f})".format(**row) * bool(
            pd.notna(row["gap_low"])
        )
        yield f"Behind it is {_named(row)}, with {row[by]:.1f} %: a gap of {row['gap']:.1f}{ends}."
    if pd.isna(first["gap_low"]):
        yield (
            f"The gaps have no intervals, so the order may be chance. Intervals need dated records from at least "
            f"{MIN_BLOCKS} {'days' if scored['kind'] == 'spectra' else 'months'}."
        )
    if by in _LIMITS:
        yield _LIMITS[by]


def _named(row: Mapping[str, Any]) -> str:
    return str(row["name"] if row["is_result"] else f"the standard {row['name']}")


def _pair(pair: Mapping[str, Any], keys: Mapping[str, Any], differences: pd.DataFrame) -> str:
    first, second = pair["first"], pair["second"]
    if pd.isna(pair["shape_deviation"]) and pair["verdict"] != "different":
        return f"{first} and {second} have no Hs in common, so their spectra cannot be compared."
    rows = differences[(differences["first"] == first) & (differences["second"] == second)]
    rows = (
        rows[rows["beyond_intervals"].eq(True)]
        if pair["verdict"] == "different"
        else rows.dropna(subset="hs_m")
    )
    largest = rows.loc[
        rows["difference_percent"].abs().fillna(0).groupby(rows["quantity"], sort=False).idxmax()
    ]
    sizes = ", ".join(map(_size, largest.head(_MOST_QUANTITIES).to_dict("records")))
    if (more := len(largest) - _MOST_QUANTITIES) > 0:
        sizes += f", and {counted(more, 'more parameter')}"
    own = [each for each in keys["results"] if each["name"] in (first, second)]
    if pair["verdict"] == "different" and not any(each["count"] for each in own):
        return f"Against {first}, {second} has {sizes}. Neither rests on records, so neither has intervals."
    if pair["verdict"] == "different":
        return f"{first} and {second} differ by more than their intervals. Against {first}, {second} has {sizes}."
    if pair["verdict"] == "level":
        return (
            f"{first} and {second} are level: no difference exceeds their intervals. The largest are {sizes}."
        )
    reasons = [
        f" {each['name']} has none, because {each['why_no_intervals']}."
        for each in own
        if each["why_no_intervals"] and each["count"]
    ]
    return (
        f"Against {first}, {second} has {sizes}. Without intervals for both, it is not known whether this "
        "difference is due to chance." + "".join(reasons)
    )


def _on_data(pair: Mapping[str, Any]) -> str:
    if (level := pair.get("on_data", {}).get("level")) is None:
        return ""
    better = pair["first" if pair["on_data"]["gap"] > 0 else "second"]
    return " On these data, " + ("they score level." if level else f"{better} scores better.")


def _size(row: Mapping[Any, Any]) -> str:
    name = NAMES.get(row["quantity"], row["quantity"])
    if pd.isna(row["hs_m"]):
        return f"{name} {row['second_value']:.3g} in place of {row['first_value']:.3g}"
    return f"{name} {row['difference_percent']:+.1f} % at Hs = {row['hs_m']:.3g} m"
