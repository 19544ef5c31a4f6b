"""Warns of a plug-in's formula that a report cannot draw."""

from collections.abc import Iterable, Iterator

from optim.core.errors import Notice
from optim.plugins.contracts import Family, Relation
from optim.plugins.registry import is_shipped


def formula_notices(plugins: Iterable[Family | Relation]) -> Iterator[Notice]:
    for plugin in (plugin for plugin in plugins if not is_shipped(plugin)):
        for line in filter(None, plugin.formula if isinstance(plugin, Family) else [plugin.formula]):
            if fault := _fault(line):
                message = (
                    f"The formula of {plugin.name!r} cannot be drawn, so the report shows it as plain text: {line}. "
                    f"{fault}. Write it in the part of TeX that matplotlib's mathtext reads."
                )
                yield Notice("formula_not_drawn", message)


def _fault(tex: str) -> str | None:
    from matplotlib.mathtext import MathTextParser

    if "$" in tex.replace(r"\$", ""):
        return "Leave out the $ signs"
    try:
        MathTextParser("path").parse(f"${tex}$")
    except ValueError as error:
        return (
            str(error).strip().splitlines()[-1].partition(": ")[2].partition(", found")[0]
            or "It is not valid"
        )
    return None
