"""Every claim of the four papers, gathered."""

from collections import Counter
from pathlib import Path

import pandas as pd

from optim.core.errors import InputError
from optim.core.progress import Progress
from optim.results.documents import LedgerDocument
from optim.results.kinds import LEDGER
from optim.results.stored import Stored
from optim.studies.ledger import doering, katalinic, liu, strekalov
from optim.studies.ledger.claim import Claim

_PAPERS = (katalinic, liu, strekalov, doering)


def make_ledger(folder: Path | None, progress: Progress) -> Stored[LedgerDocument]:
    if folder and not folder.is_dir():
        raise InputError(
            f"{folder}: no such folder. Give the folder of the public sample files, or leave it out."
        )
    claims: list[Claim] = []
    for done, paper in enumerate(_PAPERS):
        progress("Papers", done, len(_PAPERS))
        claims += paper.claims(folder)
    keys = {"claims": claims, "verdicts": Counter(claim.verdict for claim in claims)}
    return Stored(LEDGER.finished(keys, tables=["ledger"]), {"ledger": pd.DataFrame(map(vars, claims))})
