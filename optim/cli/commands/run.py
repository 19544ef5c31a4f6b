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
    from optim.studies.stored import StoredRun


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
    show_stored(result, as_json, out, lambda _: _show_summary(result))


def _show_summary(result: "StoredRun") -> None:
    from optim.report.labels import is_other_gamma, label
    from optim.report.run.design import plain_gamma_text
    from optim.report.run.lead import range_text
    from optim.report.run.leaderboard import how_much_better

    document, family = result.document, result.document["spectrum"]["family"]

    def values(numbers: dict[str, Any], intervals: dict[str, Any], of: str = "jonswap") -> None:
        for name, value in numbers.items():
            ends = "  (95 %: {:.4g} to {:.4g})".format(*intervals[name]) if name in intervals else ""
            show(f"  {label(of, name) if is_other_gamma(of, name) else name:<14} {value:#.4g}{ends}")

    rests_on, intervals = document["rests_on"], document["uncertainty"]
    show(f"{document['title']}: {document['status'].replace('_', ' ')}. {range_text(document)}")
    show(f"Family {family}. {rests_on['shape']}")
    values(document["parameters"] | document["derived"], intervals["parameters"], family)
    if document["laws"]:
        show("  Those that vary with the sea state are given at the median one.")
    if (family != "jonswap" or document["laws"]) and (text := plain_gamma_text(result)):
        show(f"{text} design.csv gives it for each Hs, as jonswap_gamma.")
    show(f"Relation {document['relation']['form']}. {rests_on['relation']}")
    values(document["relation"]["coefficients"], intervals["coefficients"])
    if document["search"]["starts"] > 1:
        show("{agreed} of {starts} starts reached this optimum.".format(**document["search"]))
    if board := document.get("leaderboard"):
        show(how_much_better(document))
        if "storm_error" in board:
            show(
                "In storms it is {regional:.0f} %, against {jonswap_dnv:.0f} % with DNV's rule. ".format(
                    **board["storm_error"]
                )
                + f"Fatigue damage is {board['lowest_fatigue_ratio']['regional']:.2f} to "
                f"{board['highest_fatigue_ratio']['regional']:.2f} times that of the data."
            )
    for note in document["notes"]:
        show(f"Note: {note}")
