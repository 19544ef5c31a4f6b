"""The ledger of the four papers."""

from dataclasses import dataclass
from pathlib import Path

from optim.api.reported import Reported
from optim.core.arguments import check_arguments
from optim.core.progress import Progress, silent
from optim.report.ledger import ledger_page, verdict_counts
from optim.report.page import Page
from optim.results.documents import LedgerDocument
from optim.results.kinds import LEDGER
from optim.studies.ledger.claim import Claim
from optim.studies.ledger.study import make_ledger


@dataclass(frozen=True, eq=False, repr=False)
class Ledger(Reported[LedgerDocument]):
    kind = LEDGER

    @property
    def claims(self) -> tuple[Claim, ...]:
        return tuple(Claim(**claim) for claim in self.document["claims"])

    def _page(self) -> Page:
        return ledger_page(self.claims)

    def __repr__(self) -> str:
        return f"<Ledger: {verdict_counts(self.claims)}>"


def reproduce(data: str | Path | None = None, *, progress: Progress = silent) -> Ledger:
    """Every numerical claim of the four papers, beside our figure.

    Parameters
    ----------
    data
        A folder of the public sample files. Without it, the rows that need them say where to get them.
    progress
        A function that is called with a stage's name, the steps done and the steps in all.
    """
    check_arguments(folder="" if data is None else data, progress=progress)
    return Ledger(**vars(make_ledger(Path(data) if data else None, progress)))
