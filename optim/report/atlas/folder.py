"""Reading what a spectrum needs of an atlas."""

from pathlib import Path

import pandas as pd

from optim.results.documents import AtlasDocument
from optim.results.files import read_tables
from optim.results.kinds import ATLAS


def read_atlas(folder: Path) -> tuple[AtlasDocument, pd.DataFrame]:
    return ATLAS.read(folder), read_tables(folder, ["atlas"])["atlas"]
