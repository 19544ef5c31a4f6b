"""`seafit compare`."""

from pathlib import Path
from typing import Any

import click

from optim.cli import options
from optim.cli.output import progress_bar, show, show_stored


@click.command("compare", cls=options.Command, short_help="Put results side by side, and rank them on data.")
@click.argument("results", nargs=-1, required=True, metavar="RESULT...")
@click.option(
    "--data", type=options.PATH, multiple=True, metavar="FILE...", help="Spectra or records to rank them on."
)
@click.option(
    "--band-hz",
    type=float,
    nargs=2,
    metavar="LOW HIGH",
    help="The band of the data's mean periods or spectra.",
)
@click.option(
    "--mean-period-kind",
    type=click.Choice(["tm02", "tm01", "te"]),
    help="The kind of mean period, if the records do not state it.",
)
@options.out_folder_option("results/comparison")
@options.plugin_option
@options.json_option
@options.read_options()
def command(
    results: tuple[str, ...],
    data: tuple[Path, ...],
    out: Path | None,
    as_json: bool,
    reading: dict[str, Any],
    **stated: Any,
) -> None:
    """Show the relations, spectra and parameters of results side by side, and say which differences exceed their
    intervals. With --data, also rank them and the standard spectra on those data.

    \b
    Examples:
      seafit compare results/adriatic results/lake-superior
      seafit compare results/plain results/two-part --data 41013w2021.txt.gz --out results/which
    """
    from optim.api.compare import compare

    out = out or Path("results/comparison")
    with progress_bar() as progress:
        comparison = compare(results, data or None, out=out, progress=progress, **stated, **reading)
    show_stored(comparison, as_json, out, lambda document: show("\n".join(document["finding"])))
