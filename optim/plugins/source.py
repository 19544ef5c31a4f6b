"""A hash of a plug-in's source, by which a result shows that its plug-in has changed."""

import hashlib
import inspect
import sys
import textwrap
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any, NamedTuple

import numpy as np

from optim.plugins.contracts import Plugin

_FILE, _FUNCTIONS = "file", "functions"
_BYTECODE = "Python {}.{} bytecode".format(*sys.version_info)


class SourceHash(NamedTuple):
    """`source` says what was hashed. Only hashes of the same kind of source can be compared."""

    source: str
    sha256: str


def file_hash(path: Path) -> SourceHash:
    return SourceHash(_FILE, hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest())


def source_hash(plugin: Plugin) -> SourceHash:
    """Of the module that holds its functions. In a notebook or a script, of the functions and what they use."""
    declared = [value for name, value in vars(plugin).items() if name not in ("source", "description")]
    seen: list[FunctionType] = []
    parts = list(_parts(declared, seen))
    files = {_module_file(function) for function in seen}
    if len(files) == 1 and (path := files.pop()):
        return file_hash(path)
    kind = _BYTECODE if any(part.startswith(_BYTECODE) for part in parts) else _FUNCTIONS
    return SourceHash(kind, hashlib.sha256("\n".join(parts).encode(errors="replace")).hexdigest())


def _module_file(function: FunctionType) -> Path | None:
    module = sys.modules.get(function.__module__) if function.__module__ != "__main__" else None
    path = Path(getattr(module, "__file__", None) or "")
    return path if path.suffix == ".py" and path.is_file() else None


def _parts(value: Any, seen: list[FunctionType], depth: int = 0) -> Iterator[str]:
    """Text for a value, with no address or path in it. `seen` gathers the user's own functions."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str | int | float | None):
        yield repr(value)
    elif isinstance(value, FunctionType) and not _is_of_a_library(value, seen):
        if value not in seen:
            seen.append(value)
            yield _code_text(value)
            yield from _parts(_used_by(value), seen, depth + 1)
    elif isinstance(value, list | tuple | dict) and depth < 20:
        for item in value.items() if isinstance(value, dict) else value:
            yield from _parts(item, seen, depth + 1)
    elif isinstance(value, partial):
        yield from _parts([value.func, value.args, value.keywords], seen, depth + 1)
    elif inspect.ismethod(value):
        yield from _parts([value.__func__, getattr(value.__self__, "__dict__", {})], seen, depth + 1)
    elif inspect.isroutine(value) or inspect.ismodule(value) or inspect.isclass(value):
        yield getattr(value, "__name__", "")
    else:
        call = inspect.getattr_static(value, "__call__", None)
        yield from _parts([call, getattr(value, "__dict__", {})], seen, depth + 4) if depth < 8 else ()


def _is_of_a_library(function: FunctionType, seen: list[FunctionType]) -> bool:
    """seafit's own, or one that the plug-in's code only calls. Their versions are recorded instead."""
    package, own = (str(one.__module__).partition(".")[0] for one in (function, next(iter(seen), function)))
    return package == "optim" or (package != own and _module_file(function) is not None)


def _code_text(function: FunctionType) -> str:
    try:
        return textwrap.dedent(inspect.getsource(function)).strip()
    except (OSError, SyntaxError):  # it was typed at a prompt, or made by exec
        parts = [
            (
                code.co_code,
                code.co_names,
                [c for c in code.co_consts if isinstance(c, str | int | float | tuple)],
            )
            for code in _codes(function.__code__)
        ]
        return f"{_BYTECODE} {parts}"


def _codes(code: CodeType) -> list[CodeType]:
    return [code, *(inner for c in code.co_consts if isinstance(c, CodeType) for inner in _codes(c))]


def _used_by(function: FunctionType) -> list[Any]:
    names = sorted({name for code in _codes(function.__code__) for name in code.co_names})
    known = {name: function.__globals__[name] for name in names if name in function.__globals__}
    try:
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
    except ValueError:  # a name that is not yet bound
        cells = []
    return [known, cells, function.__defaults__, function.__kwdefaults__]
