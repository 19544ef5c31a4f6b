"""A flag that takes one value, given twice. Click would keep the last and say nothing."""

from collections import defaultdict

import click

from optim.cli.output import show_warnings
from optim.core.errors import InputError, Notice

# Whoever repeats one of these expects several seas, and would take one for another.
_SEA_STATE_FLAGS = ("--hs-m", "--tp-s", "--tm02-s", "--te-s", "--stratum", "--table")


def check_repeats(command: click.Command, args: list[str]) -> None:
    """Refuse several sea states. Of other flags the last counts, as scripts may rely on, with a warning."""
    options = {
        flag: option
        for option in command.params
        if isinstance(option, click.Option) and not option.is_flag
        for flag in option.opts
    }
    values: dict[click.Option, list[str]] = defaultdict(list)
    rest = args[::-1]
    while rest and (word := rest.pop()) != "--":
        flag, equals, attached = word.partition("=")
        if option := options.get(flag):
            given = [attached] if equals else []
            given += [rest.pop() for _ in range(min(option.nargs - len(given), len(rest)))]
            values[option].append(" ".join(given))
    for option, given in values.items():
        if option.multiple or len(set(given)) == 1:
            continue
        said = f"{option.opts[0]} takes one value, and was given {len(given)}: {', '.join(given)}."
        if option.opts[0] in _SEA_STATE_FLAGS:
            several = " For several sea states, use `seafit cases`." * option.opts[0].endswith(("-m", "-s"))
            raise InputError(f"{said} Give it once.{several}")
        show_warnings([Notice("repeated_flag", f"{said} The last is used.")])
