"""Binary tables: Parquet through PyArrow, and MIKE's dfs0 through MIKE IO."""

import shutil
from pathlib import Path

import pandas as pd

from optim.core.errors import InputError, import_extra
from optim.readers.containers.nested import described
from optim.readers.containers.tree import DENSITY, is_column
from optim.readers.source import check_held, open_bytes, open_seekable
from optim.storage.files import scratch_folder


def read_parquet(path: Path) -> pd.DataFrame:
    parquet = import_extra("pyarrow.parquet", "parquet", f"{path}: reading Parquet")
    with open_seekable(path) as stream:
        file = parquet.ParquetFile(stream)
        check_held(str(path), file.metadata.num_rows * file.metadata.num_columns)
        frame: pd.DataFrame = file.read().to_pandas()
    stated = {field.name: (field.metadata or {}).get(b"units", b"").decode() for field in file.schema_arrow}
    frame = described(
        frame, {"attrs": frame.attrs, "column_units": {name: unit for name, unit in stated.items() if unit}}
    )
    if lists := [name for name in frame if len(frame) and is_column(frame[name].iloc[0])]:  # a spectrum a row
        frame = (
            frame.explode(lists)
            if any(DENSITY.fullmatch(str(name)) for name in lists)
            else frame.drop(columns=lists)
        )
    # A partitioned folder keeps a column's value in its name: station=41013/part-0.parquet.
    keys = (folder.partition("=") for folder in path.parent.parts if "=" in folder)
    return frame.assign(**{key: value for key, _, value in keys if key not in frame})


def read_dfs0(path: Path) -> pd.DataFrame:
    mikeio, core = (
        import_extra(name, "mike", f"{path}: reading MIKE") for name in ("mikeio", "mikecore.DfsFileFactory")
    )
    with scratch_folder() as folder:
        # The library goes by a file's extension, and takes only plain names.
        with open_bytes(path, lines=False) as stream, (copy := Path(folder, "copy.dfs0")).open("wb") as plain:
            shutil.copyfileobj(stream, plain)
        file = core.DfsFileFactory.DfsGenericOpen(str(copy))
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
    if not all(": " in name for name in names):
        return frame.rename_axis("time")
    # MIKE 21 names the items of a point series "Point 1: Sign. Wave Height".
    frame.columns = pd.MultiIndex.from_tuples([tuple(name.rsplit(": ", 1)) for name in names])
    points = {point: pd.DataFrame(frame[point]) for point in frame.columns.unique(0)}
    return pd.DataFrame(pd.concat(points, names=["station", "time"]))
