"""The report of `seafit reproduce`."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from optim.report.cells import cell_text
from optim.report.page import Block, Page, Section, Table
from optim.studies.ledger.claim import Claim

_BASES = (
    "The basis says what our figure is worth. Computed independently: from the paper's own inputs. Matched by "
    "construction: our settings were derived from the answer. Taken as published: not checked. Other data: the "
    "same method on records that are not the authors'. Synthetic: on records that we generated."
)
_CAVEATS = (
    "Each tolerance is fixed in the code. They were not set blind: some of the figures were known by then. "
    "A claim that is not reproduced on other data is not thereby wrong. We read machine-scanned copies, so "
    "a misprint may be the scan's."
)


def verdict_counts(claims: Sequence[Claim]) -> str:
    return "; ".join(
        f"{verdict}: {count}" for verdict, count in Counter(c.verdict for c in claims).most_common()
    )


def ledger_page(claims: Sequence[Claim]) -> Page:
    rows = pd.DataFrame(map(vars, claims))
    counts = pd.crosstab(rows["basis"], rows["verdict"]).reset_index().rename(columns=str.capitalize)
    lead: list[Block] = [f"{len(claims)} claims ({verdict_counts(claims)}).", Table(counts), _BASES, _CAVEATS]
    papers = dict.fromkeys(claim.paper for claim in claims)
    sections = [
        Section(paper, [Table(pd.DataFrame(_row(claim) for claim in claims if claim.paper == paper))])
        for paper in papers
    ]
    return Page("The four papers, claim by claim", lead, sections=sections, subtitle="Data: ledger.csv")


def _row(claim: Claim) -> dict[str, object]:
    tolerance = f"Tolerance: {claim.tolerance}. " if claim.tolerance else ""
    return {
        "Claim": claim.claim,
        "Published": cell_text(claim.published),
        "Ours": cell_text(claim.ours),
        "Verdict and basis": f"{claim.verdict}; {claim.basis}",
        "How": tolerance + claim.note,
    }
