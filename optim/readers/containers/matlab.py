"""MAT files: up to version 7 through SciPy, and version 7.3, which is HDF5, through h5py."""

import re
import warnings
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optim.core.errors import InputError, import_extra
from optim.readers.containers.nested import found_in
from optim.readers.containers.tree import quantity_of
from optim.readers.source import check_held, open_seekable

if TYPE_CHECKING:
    import xarray as xr

_SWAN_FIELD = re.compile(r"(\w+?)_(\d{8})_(\d{6})")  # Hsig_20210301_000000


def read_mat(path: Path) -> "pd.DataFrame | xr.Dataset | None":
    from scipy.io import loadmat, matlab, whosmat

    file: Any  # SciPy takes an open file, though its annotations do not say so
    with open_seekable(path) as file, warnings.catch_warnings(action="ignore"):
        if matlab.matfile_version(file)[0] == 2:
            tree = _of_hdf5(path, file)
        else:
            try:
                check_held(str(path), sum(int(np.prod(shape)) for _, shape, _ in whosmat(file)))
            except TypeError:  # it holds an object, whose size SciPy cannot tell
                file.seek(0)
            tree = loadmat(file, simplify_cells=True)
    tree = {name: value for name, value in tree.items() if not name.startswith("__")}
    objects = [name for name, value in tree.items() if isinstance(value, matlab.MatlabOpaque)]
    tree = {name: value for name, value in tree.items() if name not in objects}
    tree = _plain(tree)
    swan = _of_swan(tree) if "Hsig" in tree or any(map(_SWAN_FIELD.fullmatch, tree)) else None
    found = found_in(tree, str(path)) if swan is None else swan
    if objects and found is None:
        raise InputError(
            f"{path}: it holds MATLAB objects, such as a table, which only MATLAB can read. Save the table "
            "with writetable, or its columns as plain arrays with times as datenum."
        )
    return found


def _plain(node: Any, name: str = "") -> Any:
    """With the rows of a `datevec` as times, and without SWAN's NaN, at which NumPy warns."""
    if isinstance(node, dict):
        return {key: _plain(child, key) for key, child in node.items()}
    if not isinstance(node, np.ndarray) or node.dtype.kind not in "fiu":
        return node
    if quantity_of(name) == "time" and node.shape[1:] == (6,) and (node[:, 1] <= 12).all():
        parts = pd.DataFrame(node, columns=["year", "month", "day", "hour", "minute", "second"])
        return pd.to_datetime(parts, errors="coerce").to_numpy()
    return np.where(np.isnan(node), np.nan, node) if node.dtype == np.float32 else node


def _of_hdf5(path: Path, file: IO[bytes]) -> dict[str, Any]:
    h5py, held = import_extra("h5py", "matlab", f"{path}: reading a MAT file of version 7.3"), 0

    def plain(node: Any) -> Any:
        nonlocal held
        if isinstance(node, h5py.Group):
            inside = (name for name in node if isinstance(node.get(name, getlink=True), h5py.HardLink))
            return {name: plain(node[name]) for name in inside if not name.startswith("#")}
        if (
            "MATLAB_object_decode" in node.attrs
            or "MATLAB_empty" in node.attrs
            or node.external
            or node.is_virtual
        ):
            return None
        check_held(str(path), held := held + node.size)
        values = node[()].T
        if node.attrs.get("MATLAB_class") == b"char":
            values = np.array(["".join(map(chr, row)) for row in values])
        elif h5py.check_ref_dtype(node.dtype):  # a cell array
            return [plain(node.file[cell]) for cell in values.ravel()]
        return values.squeeze()[()]

    with h5py.File(file) as root:
        return dict(plain(root))


def _of_swan(tree: dict[str, Any]) -> "xr.Dataset | None":
    """SWAN's BLOCK output: an array for each quantity and time, with `Xp` and `Yp` for the positions."""
    import xarray as xr

    fields: dict[str, dict[str, Any]] = {}
    for name, values in tree.items():
        if stamped := _SWAN_FIELD.fullmatch(name):
            fields.setdefault(stamped[1], {})[f"{stamped[2]}T{stamped[3]}"] = values
    shape = np.shape(next(iter(fields["Hsig"].values())) if "Hsig" in fields else tree.get("Hsig", ()))
    if "Hsig" not in fields and ("Xp" not in tree or len(shape) != 2):
        return None
    space = ["y", "x"][: len(shape)]
    dataset = xr.Dataset(
        {
            name: (space, values)
            for name, values in tree.items()
            if name in ("Xp", "Yp") or not (fields or np.shape(values) != shape)
        }
    )
    for name, series in fields.items():
        dataset[name] = xr.DataArray(
            list(series.values()), {"time": pd.to_datetime(list(series))}, ["time", *space]
        )
    # The file does not say whether its coordinates are spherical, but no Cartesian grid is so small.
    spherical = (
        {"Xp", "Yp"} <= set(dataset) and abs(dataset["Xp"]).max() <= 360 and abs(dataset["Yp"]).max() <= 90
    )
    return dataset.rename(Xp="longitude", Yp="latitude") if spherical else dataset
