"""Arguments that mean the same in every public function, and what to say when one has the wrong type."""

from collections.abc import Callable, Mapping
from os import PathLike, fspath
from typing import Any

from optim.core.errors import InputError


def _is_path(value: Any) -> bool:
    return isinstance(value, str | PathLike) and isinstance(text := fspath(value), str) and "\0" not in text


def _is_table(value: Any) -> bool:
    keyed = isinstance(value, Mapping) and not hasattr(value, "data_vars")
    return keyed and all(isinstance(key, str) for key in value)


_EXPECTED: dict[str, tuple[Callable[[Any], bool], str]] = {
    "name": (lambda value: isinstance(value, str), 'text, with the data after it: init("my-sea", data)'),
    "region": (_is_table, 'a dict of sections, such as {"spectrum": {"family": "jonswap"}}'),
    "overrides": (_is_table, 'a dict of dotted keys, such as {"objective.width": 3600}'),
    "target": (_is_table, 'a dict of parameters, such as {"gamma": 1.78}'),
    "vary": (_is_table, 'a dict of ranges, such as {"objective.width": (1000, 20000, "log")}'),
    "bounds": (_is_table, 'a dict of ranges, such as {"gamma": (1, 7)}'),
    "fixed": (_is_table, 'a dict of values, such as {"gamma": 3.3}'),
    "result": (_is_path, 'the path of a folder that seafit wrote, such as "results/my-sea"'),
    "out": (_is_path, 'the path of a folder, such as "results/my-sea"'),
    "folder": (_is_path, 'the path of a folder, such as "results/my-sea"'),
    "path": (_is_path, "the path of a file"),
    "family": (
        lambda value: isinstance(value, str) or callable(value),
        'a Family or its name, after the spectra: fit_spectra(spectra, "jonswap")',
    ),
    "progress": (callable, "a function of (stage, done, total). Leave it out to show no progress"),
}
_MAY_BE_NONE = ("overrides", "vary", "bounds", "fixed", "out")


def check_arguments(**given: Any) -> None:
    for name, value in given.items():
        suits, expected = _EXPECTED[name]
        is_unset = value is None or (isinstance(value, list | tuple) and not value and name != "out")
        if not (suits(value) or (is_unset and name in _MAY_BE_NONE)):
            raise InputError(f"{name} cannot be {described(value)}. It must be {expected}.")


def described(value: Any) -> str:
    """Short values as they are, and others by their type."""
    simple = isinstance(value, str | int | float | list | tuple | dict | None)
    return repr(value) if simple and len(repr(value)) <= 60 else f"of type {type(value).__name__}"
