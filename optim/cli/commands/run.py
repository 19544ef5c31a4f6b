"""`seafit run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from optim.cli import options
from optim.cli.output import (
    progress_bar,
    show,
    show_stored,
)

if TYPE_CHECKING:
    from optim.results.documents import RunDocument

_COMPARED = ("regional", "jonswap_dnv")


@click.command("run", cls=options.Command, short_help="Derive a region's spectrum, and write its report.")
@options.out_folder_option("results/<name>")
@options.region_options
def command(
    region: str,
    data: tuple[Path, ...] | None,
    out: Path | None,
    overrides: dict[str, Any],
    resume: bool,
    as_json: bool,
) -> None:
    """Refit the relation, optimise the shape, and write a result folder.

    REGION is a shipped name (see `seafit list`) or the path of a region file.

    \b
    Examples:
      seafit run adriatic --set objective.width=3600
      seafit run my-sea.toml --data buoy/*.txt.gz --set strata.by=season
    """
    from optim.api.run import default_folder, run

    out = out or default_folder(region, overrides)
    with progress_bar() as progress:
        result = run(region, data, overrides, out=out, resume=resume, progress=progress)
    show_stored(result, as_json, out, _show_summary)


def _show_summary(document: "RunDocument") -> None:
    def values(numbers: dict[str, Any], intervals: dict[str, Any]) -> None:
        for name, value in numbers.items():
            ends = "  (95 %: {:.4g} to {:.4g})".format(*intervals[name]) if name in intervals else ""
            show(f"  {name:<15}{value:#.4g}{ends}")

    rests_on, intervals = document["rests_on"], document["uncertainty"]
    status = document["status"].replace("_", " ")
    show("{}: {}, for Hs from {:.3g} to {:.3g} m".format(document["title"], status, *document["valid_hs_m"]))
    show(f"Family {document['spectrum']['family']}. {rests_on['shape']}")
    values(document["parameters"] | document["derived"], intervals["parameters"])
    show(f"Relation {document['relation']['form']}. {rests_on['relation']}")
    values(document["relation"]["coefficients"], intervals["coefficients"])
    if document["search"]["starts"] > 1:
        show("{agreed} of {starts} starts reached this optimum.".format(**document["search"]))
    if board := document.get("leaderboard"):
        scores, standard = board["deviation_index"], board["best_standard"]
        show(
            f"Held-out deviation index {scores['regional']:.1f}; best standard, {standard}, {scores[standard]:.1f}."
        )
        if "response_error" in board:
            show(
                "Response error {:.1f} % (DNV's rule, {:.1f} %); in storms {:.1f} % ({:.1f} %). ".format(
                    *(board[key][model] for key in ("response_error", "storm_error") for model in _COMPARED)
                )
                + f"Fatigue ratio {board['lowest_fatigue_ratio']['regional']:.2f} to "
                f"{board['highest_fatigue_ratio']['regional']:.2f}."
            )
    for note in document["notes"]:
        show(f"Note: {note}")
