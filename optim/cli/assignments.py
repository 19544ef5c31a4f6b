"""The one parser of KEY=VALUE flags: --set, --fix, --bounds, --vary and --target."""

import tomllib
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import click

from optim.core.errors import InputError


def assignment_option(
    *names: str, metavar: str, read: Callable[[str], Any], once: bool = False, **settings: Any
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """The command gets a dict of what `read` makes of each text. A repeated key wins, unless `once`."""

    def parse(ctx: click.Context, option: click.Parameter, assignments: Iterable[str]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for assignment in assignments:
            key, equals, text = (part.strip() for part in assignment.partition("="))
            if once and key in values:
                raise InputError(f"{names[0]} {key} is given twice. Keep one.")
            with suppress(ValueError):
                if key and equals:
                    values[key] = read(text)
                    continue
            raise InputError(f"{names[0]} {assignment}: write it as {metavar.removesuffix('...')}.")
        return values

    return click.option(*names, multiple=True, metavar=metavar, callback=parse, **settings)


def toml_value(text: str) -> Any:
    """What is not TOML is text, or a number such as .5."""
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(f"value = {text}")["value"]
    with suppress(ValueError):
        return float(text)
    return text


def two_numbers(text: str) -> tuple[float, float]:
    low, high = map(float, text.split(":"))
    return low, high
