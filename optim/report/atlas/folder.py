"""The layout of an atlas folder, written and read."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from optim.core.errors import InputError
from optim.region.files import RESULT_FILE, region_text
from optim.region.observations import summary_bytes
from optim.report.atlas.netcdf import write_netcdf
from optim.report.atlas.page import atlas_page
from optim.report.page import write_page
from optim.storage.text import csv_text, json_text
from optim.studies.atlas.record import ATLAS_FORMAT, AtlasRecord
from optim.studies.atlas.sub_regions import SUB_REGION_FOLDER
from optim.studies.run.record import REFERENCE_FOLDER

KIND = "atlas"
ATLAS_FILE = "atlas.json"


def write_atlas(record: AtlasRecord, folder: Path) -> None:
    files = {ATLAS_FILE: json_text(record.document)}
    files |= {f"{name}.csv": csv_text(table) for name, table in record.tables.items()}
    if record.earlier_result:
        files[f"{SUB_REGION_FOLDER}/{REFERENCE_FOLDER}/{RESULT_FILE}"] = json_text(record.earlier_result)
    for part in record.sub_regions:
        files[part.file] = region_text(part.region, "Runs as it stands, from the class summary beside it.")
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode(errors="replace"))
    for part in record.sub_regions:
        (folder / SUB_REGION_FOLDER / part.region["data"]["summary"]).write_bytes(
            summary_bytes(part.observations)
        )
    write_netcdf(record, folder / "atlas.nc")
    write_page(atlas_page(record), folder)


def read_atlas(folder: Path) -> tuple[dict[str, Any], pd.DataFrame]:
    """The document and the table of cells, which are all that a spectrum needs."""
    mend = "Restore it, or make the atlas again."
    try:
        document = dict(json.loads((folder / ATLAS_FILE).read_bytes()))
        is_newer = document["format"] > ATLAS_FORMAT
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{folder / ATLAS_FILE}: damaged, or not an atlas. {mend}") from None
    if is_newer:
        raise InputError(
            f"{folder / ATLAS_FILE}: its format is newer than this seafit reads. Upgrade seafit."
        )
    text = dict.fromkeys(("site", "reason", "shape", "laws"), str)
    try:
        cells = pd.read_csv(folder / "atlas.csv", dtype=text, keep_default_na=False, na_values=[""])
        return document, cells.assign(site=cells["site"].str.replace(r"^'(?=[-=+@\t\r])", "", regex=True))
    except (OSError, ValueError, KeyError):
        raise InputError(f"{folder / 'atlas.csv'}: missing or damaged. {mend}") from None
