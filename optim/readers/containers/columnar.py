"""Binary tables: Parquet through PyArrow, and MIKE's dfs0 through MIKE IO."""

import shutil
import tempfile
from pathlib import Path

import pandas as pd

from optim.core.errors import InputError, import_extra
from optim.readers.source import check_held, open_bytes, open_seekable


def read_parquet(path: Path) -> pd.DataFrame:
    parquet = import_extra("pyarrow.parquet", "parquet", f"{path}: reading Parquet")
    with open_seekable(path) as stream:
        file = parquet.ParquetFile(stream)
        check_held(str(path), file.metadata.num_rows * file.metadata.num_columns)
        frame: pd.DataFrame = file.read().to_pandas()
    units = {
        field.name: (field.metadata or {}).get(b"units") or (field.metadata or {}).get(b"unit")
        for field in file.schema_arrow
    }
    # A partitioned folder keeps a column's value in its name: station=41013/part-0.parquet.
    keys = (folder.partition("=") for folder in path.parent.parts if "=" in folder)
    frame = frame.assign(**{key: value for key, _, value in keys if key not in frame})
    return frame.rename(columns={name: f"{name} ({unit.decode()})" for name, unit in units.items() if unit})


def read_dfs0(path: Path) -> pd.DataFrame:
    mikeio = import_extra("mikeio", "mike", f"{path}: reading a MIKE file")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        # The library goes by a file's extension, and takes only plain names.
        with open_bytes(path, lines=False) as stream, (copy := Path(folder, "copy.dfs0")).open("wb") as plain:
            shutil.copyfileobj(stream, plain)
        file = import_extra("mikecore.DfsFileFactory", "mike", "MIKE").DfsFileFactory.DfsGenericOpen(
            str(copy)
        )
        sizes, steps = [item.ElementCount for item in file.ItemInfo], file.FileInfo.TimeAxis.NumberOfTimeSteps
        file.Close()
        if set(sizes) != {1}:
            raise InputError(
                f"{path}: this is a MIKE grid or mesh. Extract a point series (dfs0), or use NetCDF."
            )
        if 4 * steps * len(sizes) > copy.stat().st_size:
            raise EOFError("it is shorter than its header says")
        dataset = mikeio.read(copy)
    names = [
        item.name if item.unit.name == "undefined" else f"{item.name} ({item.unit.name})"
        for item in dataset.items
    ]
    frame: pd.DataFrame = dataset.to_dataframe(round_time=False).set_axis(names, axis=1)
    return frame.rename_axis("time")
