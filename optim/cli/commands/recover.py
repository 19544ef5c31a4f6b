"""`seafit recover`."""

from pathlib import Path
from typing import Any

import click

from optim.cli import options
from optim.cli.output import progress_bar, show, show_stored


@click.command("recover", cls=options.Command, short_help="Check that a region gives back a known sea.")
@click.argument("result")
@click.option(
    "--trials", type=int, help="Number of simulated seas. [default: 10 to 100, for about a minute's work]"
)
@click.option(
    "--seed", type=int, default=0, show_default=True, help="Seed of the simulated weather and noise."
)
@click.option(
    "--noise",
    type=click.Choice(["buoy", "none"]),
    help="Instrument noise to simulate. [default: that of the result's data]",
)
@click.option(
    "--degrees-of-freedom",
    type=float,
    help="Degrees of freedom of each bin of a buoy's spectrum. [default: 22]",
)
@click.option(
    "--workers", type=int, help="Number of processes that run trials. [default: one for each core, up to 4]"
)
@options.out_folder_option("results/<name>-recovery")
@options.set_option
@options.plugin_option
@options.json_option
def command(result: str, workers: int | None, out: Path | None, as_json: bool, **settings: Any) -> None:
    """Simulate records or spectra from RESULT, with its instrument's noise, and run its region on them.
    Report the bias of each parameter and design figure, and how often its 95 % interval holds the truth.

    The truth is the result's own model, so this tests the method and not the model. --set changes the region
    that is run, and not the truth. The exit code is 0 even if there is a bias.

    \b
    Examples:
      seafit recover results/lake-superior
      seafit recover results/lake-superior --set objective.mean_period.estimate=by_class --trials 20
    """
    from optim.api.load import load_result
    from optim.api.recover import recover
    from optim.solvers.pool import default_workers
    from optim.storage.text import file_stem

    truth = load_result(result)
    out = out or Path("results") / f"{file_stem(truth.document['name'])}-recovery"
    with progress_bar() as progress:
        workers = default_workers() if workers is None else workers
        study = recover(truth, workers=workers, out=out, progress=progress, **settings)
    show_stored(study, as_json, out, lambda document: show("\n".join(document["finding"])))
