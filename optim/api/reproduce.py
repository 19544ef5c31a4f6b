"""The ledger of the four papers."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from optim.core.errors import InputError
from optim.core.progress import Progress, silent
from optim.core.version import library_versions
from optim.report.ledger import ledger_page
from optim.report.page import write_page
from optim.storage.folders import OutputFolder, write_folder
from optim.storage.text import csv_text, json_text, plain
from optim.studies.ledger import doering, katalinic, liu, strekalov
from optim.studies.ledger.claim import Claim

KIND = "ledger"
_PAPERS = (katalinic, liu, strekalov, doering)


@dataclass(frozen=True)
class Ledger:
    claims: tuple[Claim, ...]

    @property
    def document(self) -> dict[str, Any]:
        verdicts = Counter(claim.verdict for claim in self.claims)
        provenance = {"versions": library_versions()}
        return dict(
            plain({"format": 1, "claims": self.claims, "verdicts": verdicts, "provenance": provenance})
        )

    def save(self, folder: str | Path | OutputFolder) -> Path:
        def fill(new: Path) -> None:
            (new / "ledger.json").write_bytes(json_text(self.document).encode())
            (new / "ledger.csv").write_bytes(csv_text(pd.DataFrame(map(vars, self.claims))).encode())
            write_page(ledger_page(self.claims), new)

        return write_folder(folder, KIND, fill)


def reproduce(data: str | Path | None = None, *, progress: Progress = silent) -> Ledger:
    """Every numerical claim of the four papers, beside our figure.

    `data` is a folder of the public sample files. Without it, the rows that need them say where to get them.
    """
    folder = Path(data) if data else None
    if folder and not folder.is_dir():
        raise InputError(
            f"{data}: no such folder. Give the folder of the public sample files, or leave it out."
        )
    claims: list[Claim] = []
    for done, paper in enumerate(_PAPERS):
        progress("Papers", done, len(_PAPERS))
        claims += paper.claims(folder)
    return Ledger(tuple(claims))
