"""Sea states as one value that holds arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from optim.core.errors import InputError
from optim.core.units import Array, Value, omega_of_period, period_of_omega, steepness


@dataclass(frozen=True, eq=False)
class SeaStates:
    """Arrays that broadcast together. `further` holds named quantities, such as `tm02_s`, `te_s` and `depth_m`."""

    hs_m: Array
    omega_peak_rad_s: Array
    further: Mapping[str, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, hs_m: Value, tp_s: Value, **further: Value | None) -> "SeaStates":
        """From numbers or arrays, made one shape. A further quantity that is None is left out."""
        given = {name: values for name, values in further.items() if values is not None}
        hs, tp, *rest = np.broadcast_arrays(*(np.asarray(v, float) for v in (hs_m, tp_s, *given.values())))
        return cls(hs, omega_of_period(tp), dict(zip(given, rest, strict=True)))

    @classmethod
    def joined(cls, parts: Sequence["SeaStates"]) -> "SeaStates":
        """End to end, with the further quantities that they all have."""
        shared = [name for name in parts[0].further if all(name in part.further for part in parts)]
        return cls(
            np.concatenate([part.hs_m for part in parts]),
            np.concatenate([part.omega_peak_rad_s for part in parts]),
            {name: np.concatenate([part.further[name] for part in parts]) for name in shared},
        )

    @property
    def tp_s(self) -> Array:
        return period_of_omega(self.omega_peak_rad_s)

    @property
    def steepness(self) -> Array:
        return steepness(self.hs_m, self.tp_s)

    @property
    def column(self) -> "SeaStates":
        """With a last axis of length 1, to broadcast against frequencies."""
        return self[..., None]

    def quantity(self, name: str) -> Array:
        if name not in self.further:
            raise InputError(f"This spectrum's shape depends on {name}, so each sea state needs it too.")
        return self.further[name]

    def __len__(self) -> int:
        return len(self.hs_m)

    def __getitem__(self, rows: object) -> "SeaStates":
        def take(values: Array) -> Array:
            return np.asarray(np.asarray(values)[rows])  # type: ignore[call-overload]

        further = {name: take(values) for name, values in self.further.items()}
        return SeaStates(take(self.hs_m), take(self.omega_peak_rad_s), further)
