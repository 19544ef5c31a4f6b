"""A first try of a user's family or relation, so that the usual mistakes are named and not fitted."""

from collections.abc import Callable

import numpy as np

from optim.core.errors import InputError
from optim.core.units import Array
from optim.plugins.contracts import Family, Relation

_OMEGA_RAD_S = np.geomspace(0.02, 100, 120)
_HS_M, _PEAK_RAD_S = np.array([[1.0], [4.0]]), np.array([[1.2], [0.7]])
_BROADCAST = "Use NumPy's functions and np.where, not math or if, so that it broadcasts over arrays."


def probe(plugin: Family | Relation) -> None:
    """At the default parameters, a stack of sea states must give what each gives alone."""
    defaults = {parameter.name: parameter.default for parameter in plugin.parameters}
    columns = {name: np.full((2, 1), value) for name, value in defaults.items()}
    if isinstance(plugin, Relation):
        stacked, alone = _tried(
            plugin,
            lambda: plugin.omega_peak(_HS_M, **columns) * np.ones((2, 1)),
            lambda row: plugin.omega_peak(_HS_M[row], **defaults) * np.ones(1),
        )
    else:
        stacked, alone = _tried(
            plugin,
            lambda: plugin(_OMEGA_RAD_S, _HS_M, _PEAK_RAD_S, None, **columns),
            lambda row: plugin(_OMEGA_RAD_S, _HS_M[row, 0], _PEAK_RAD_S[row, 0], None, **defaults),
        )
    if not (np.isfinite(stacked).all() and (stacked >= 0).all()):
        raise _fault(plugin, "gives NaN, infinite or negative values at its defaults. Guard its far tails.")
    if stacked.shape != alone.shape or not np.allclose(stacked, alone, rtol=1e-6, atol=1e-12):
        raise _fault(plugin, "gives other values for a stack of sea states than for each alone.")
    if isinstance(plugin, Family):
        (few, _) = _tried(plugin, lambda: plugin(_OMEGA_RAD_S[52:54], _HS_M, _PEAK_RAD_S), lambda row: _HS_M)
        if not np.allclose(few, stacked[:, 52:54], rtol=1e-6, atol=1e-12):
            raise _fault(
                plugin, "changes with the frequencies that it is given. Do not sum or scale over them."
            )


def _tried(
    plugin: Family | Relation, stacked: Callable[[], Array], alone: Callable[[int], Array]
) -> tuple[Array, Array]:
    try:
        with np.errstate(all="ignore"):
            return np.asarray(stacked(), dtype=float), np.array([alone(0), alone(1)], dtype=float)
    except Exception as error:
        raise _fault(
            plugin, f"failed: {type(error).__name__}: {error}. Check its signature. {_BROADCAST}"
        ) from error


def _fault(plugin: Family | Relation, what: str) -> InputError:
    return InputError(f"The plug-in {plugin.name!r} {what}")
