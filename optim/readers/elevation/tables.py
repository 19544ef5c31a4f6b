"""Text files, workbooks, arrays and datasets as one kind of table, whose columns are read on demand."""

import io
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optim.core.errors import InputError
from optim.core.units import Array
from optim.readers.cells import SPACES, check_width
from optim.readers.elevation.dialect import COMMENT, HEAD_LINES, Dialect, find_dialect
from optim.readers.options import ReadOptions
from optim.readers.source import container_of, is_dataset, open_text

if TYPE_CHECKING:
    from optim.readers.workbook import Sheet


@dataclass(frozen=True, eq=False)
class Samples:
    """Columns are labelled by their place. `head` has the first rows of all; `load` has all rows of some."""

    names: tuple[str, ...]
    head: pd.DataFrame
    load: Callable[[list[int]], pd.DataFrame]
    titles: str = ""


@contextmanager
def open_samples(source: Any, name: str, options: ReadOptions) -> Iterator[Samples | None]:
    """None if the source holds no column of numbers."""
    if not isinstance(source, Path):
        yield _of_object(source, name, options)
    elif is_dataset(source):
        from optim.readers.netcdf import naming_damage, open_dataset

        with open_dataset(source) as dataset, naming_damage(name):
            yield _of_dataset(dataset, options)
    elif container_of(source) == "workbook":
        from optim.readers.workbook import open_sheets

        with open_sheets(source, options, whole_seconds=False) as sheets:
            yield _of_sheets(sheets, name)
    else:
        with open_text(source) as text:
            lines = list(islice(text, HEAD_LINES))
        check_width(max((line.count(mark) for line in lines for mark in ",;\t"), default=0) + 1, name)
        dialect = find_dialect(lines)
        yield _of_text(lambda: open_text(source), dialect, name) if dialect else None


def _of_text(opener: Callable[[], AbstractContextManager[IO[str]]], dialect: Dialect, name: str) -> Samples:
    def load(columns: list[int]) -> pd.DataFrame:
        with opener() as text:
            for _ in range(dialect.first_row):
                text.readline()
            try:
                return _rows(text, dialect, columns)
            except InputError:
                raise
            except ValueError as error:
                raise InputError(
                    f"{name}: its rows cannot be read ({str(error).strip()}). "
                    "Give each row one cell a column."
                ) from None

    return Samples(dialect.names, pd.DataFrame(dialect.rows, dtype=object), load, dialect.titles)


def _rows(text: IO[str], dialect: Dialect, columns: list[int]) -> pd.DataFrame:
    last = len(dialect.names) - 1
    spaced, places = dialect.delimiter == SPACES, sorted({0, last, *columns})
    # Between spaces, a blank last cell must be told from one that says NaN.
    absent: dict[Any, list[str]] = {
        p: [""] if spaced and p == last > 1 else ["", "NaN", "nan"] for p in places
    }
    frame = pd.read_csv(
        text,
        sep=r"\s+" if spaced else dialect.delimiter,
        header=None,
        usecols=places,
        decimal=dialect.decimal,
        keep_default_na=False,
        na_values=absent,
        skip_blank_lines=last
        > 0,  # without a time beside it, a blank cell is the only trace of a lost sample
        skipinitialspace=True,
        low_memory=False,
    )
    if frame[0].dtype.kind == "O":
        frame = frame[~frame[0].astype(str).str.match(COMMENT.pattern, na=False)]
    empty = frame.isna().all(axis=1).to_numpy()
    if last > 0 or empty[1::2].all():  # the second is a file whose line ends were doubled
        frame = frame[~empty]
    if spaced and last > 1:
        # Where a cell is blank, those after it have moved left, and none can be trusted.
        frame = frame.mask(frame[last].isna().to_numpy()[:, None] & (np.array(frame.columns) > 0))
    return frame


def _of_sheets(sheets: "dict[str, Sheet]", name: str) -> Samples | None:
    """The sheet with the most rows of numbers."""
    dialects = {
        title: find_dialect([line + "\n" for line in sheet.head(HEAD_LINES)])
        for title, sheet in sheets.items()
    }
    rows = {title: len(dialect.rows) if dialect else 0 for title, dialect in dialects.items()}
    chosen = max(rows, key=rows.__getitem__)
    dialect = dialects[chosen]
    rivals = tuple(title for title in rows if rows[title] > rows[chosen] / 2)

    def opened() -> AbstractContextManager[IO[str]]:
        if len(rivals) > 1:
            listed = ", ".join(map(repr, rivals[:12]))
            raise InputError(f"{name}: the sheets {listed} all hold numbers. Choose one with --sheet.")
        return io.StringIO("".join(sheets[chosen].blocks()))

    return _of_text(opened, dialect, name) if dialect else None


def _of_object(source: Any, name: str, options: ReadOptions) -> Samples | None:
    if hasattr(source, "data_vars"):
        return _of_dataset(source, options)
    if hasattr(source, "to_dataset"):
        return _of_dataset(source.to_dataset(name=source.name or "elevation"), options)
    if isinstance(source, pd.Series | pd.DataFrame):
        return _of_frame(pd.DataFrame(source))
    try:
        values: Array = np.ma.filled(np.ma.asarray(source, dtype=float), np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{name}: give paths, an array of numbers, a DataFrame or a Dataset.") from None
    values = values.T if values.ndim == 2 and len(values) <= 2 < values.shape[1] else values
    return _of_frame(pd.DataFrame(values, copy=False)) if values.ndim in (1, 2) else None


def _of_frame(frame: pd.DataFrame) -> Samples:
    if frame.index.dtype.kind in "Mmf" or frame.index.name is not None:
        frame = frame.reset_index(names=str(frame.index.name or "time"), allow_duplicates=True)
    names = tuple(name if isinstance(name, str) else "" for name in frame.columns)
    numbered = frame.copy(deep=False)
    numbered.columns = pd.RangeIndex(len(names))
    return Samples(names, numbered.head(HEAD_LINES), lambda columns: numbered)


def _of_dataset(dataset: Any, options: ReadOptions) -> Samples | None:
    """The variables along the longest axis, or along that of the one that was named."""
    variables = {str(name): values.squeeze() for name, values in dataset.variables.items()}
    series = {name: values for name, values in variables.items() if values.ndim == 1}
    named = series.get(options.elevation_column or "")
    if not series or (named is None and any(values.ndim > 1 for values in variables.values())):
        return None
    axis = (max(series.values(), key=len) if named is None else named).dims
    names = [name for name, values in series.items() if values.dims == axis]
    labels = tuple(_label(name, series[name].attrs) for name in names)
    head = pd.DataFrame({place: series[name][:HEAD_LINES].values for place, name in enumerate(names)})
    return Samples(labels, head, lambda places: pd.DataFrame({p: series[names[p]].values for p in places}))


def _label(name: str, attributes: dict[str, Any]) -> str:
    return " ".join(
        [name, *(f"({attributes[key]})" for key in ("standard_name", "units") if key in attributes)]
    )
