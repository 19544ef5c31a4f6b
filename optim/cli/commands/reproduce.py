"""`seafit reproduce`."""

from pathlib import Path

import click

from optim.cli import options
from optim.cli.output import progress_bar, show, show_json, show_report_path


@click.command("reproduce", short_help="Compare each claim of the four papers with our value.")
@click.option(
    "--data",
    type=options.PATH,
    metavar="DIR",
    envvar="SEAFIT_DATA",
    show_envvar=True,
    help="Folder of the public sample files, which some rows need.",
)
@options.out_folder_option("results/ledger")
@options.json_option
def command(data: Path | None, out: Path | None, as_json: bool) -> None:
    """List every numerical claim of the four papers: published value, ours, basis and verdict.

    The exit code is 0 even if a claim cannot be reproduced.

    \b
    Example:
      seafit reproduce --out results/ledger
    """
    from optim.api.reproduce import Ledger, reproduce
    from optim.report.cells import cell_text
    from optim.report.ledger import verdict_counts
    from optim.storage.folders import claim_folder

    out = out or Path("results/ledger")
    with claim_folder(out, Ledger.kind.name) as folder, progress_bar() as progress:
        ledger = reproduce(data, progress=progress)
        ledger.save(folder)
    if as_json:
        show_json(ledger.document)
        return
    for paper in dict.fromkeys(claim.paper for claim in ledger.claims):
        show(paper)
        for claim in (claim for claim in ledger.claims if claim.paper == paper):
            show(f"  {claim.claim}")
            figures = f"published {cell_text(claim.published)}; ours {cell_text(claim.ours)}"
            show(f"      {claim.verdict} ({claim.basis}): {figures}")
    show(f"{len(ledger.claims)} claims. {verdict_counts(ledger.claims)}.")
    show_report_path(out)
