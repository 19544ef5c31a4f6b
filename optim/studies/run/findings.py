"""What each part of a run contributes to the result."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from optim.core.errors import Notice


@dataclass(frozen=True, eq=False)
class Findings:
    """Some keys of a stored document, tables by name, and warnings. Adding two merges keys one level down.

    `optim.results.documents` declares the keys.
    """

    document: Any = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)

    def __add__(self, other: "Findings") -> "Findings":
        document = dict(self.document)
        for key, value in other.document.items():
            both_tables = isinstance(value, dict) and isinstance(document.get(key), dict)
            document[key] = document[key] | value if both_tables else value
        return Findings(document, self.tables | other.tables, self.notices + other.notices)
