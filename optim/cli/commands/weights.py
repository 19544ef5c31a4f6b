"""`seafit weights`."""

from pathlib import Path
from typing import Any

import click

from optim.cli import options
from optim.cli.assignments import assignment_option
from optim.cli.output import (
    progress_bar,
    show,
    show_stored,
)


@click.command("weights", cls=options.Command, short_help="Find the weights that give these parameters.")
@assignment_option(
    "--target",
    read=str,  # the printed digits matter
    once=True,
    required=True,
    metavar="NAME=VALUE...",
    help="Parameters and their values, with as many digits as are known. Other parameters stay free.",
)
@options.out_folder_option("results/<name>-weights")
@options.region_options
def command(
    region: str,
    target: dict[str, str],
    data: tuple[Path, ...] | None,
    out: Path | None,
    overrides: dict[str, Any],
    resume: bool,
    as_json: bool,
) -> None:
    """Find non-negative weights that make the target the optimum, and confirm them by solving.

    If there are none, say so and give the nearest point that can be reached. The exit code is then
    still 0, and `feasible` is false in the JSON.

    \b
    Example:
      seafit weights adriatic --target gamma=1.78 e0=0.2383 sigma_a=0.06
    """
    from optim.api.run import default_folder
    from optim.api.weights import weights

    out = out or default_folder(region, overrides, "-weights")
    with progress_bar() as progress:
        study = weights(region, target, data, overrides, out=out, resume=resume, progress=progress)
    show_stored(study, as_json, out, lambda document: show("\n".join(document["finding"])))
