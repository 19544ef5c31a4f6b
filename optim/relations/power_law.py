"""A power law: Tp = a·Hs^b."""

from optim.core.units import Array, Value, omega_of_period
from optim.plugins.contracts import Parameter, Relation


def power_law(hs_m: Array, *, a: Value, b: Value) -> Array:
    return omega_of_period(a * hs_m**b)


POWER_LAW = Relation(
    "power_law",
    power_law,
    (Parameter("a", 5.0, 0.1, 40.0, "s", "Tp at Hs = 1 m"), Parameter("b", 0.4, 0.0, 2.0, "", "exponent")),
    source="A common empirical form",
    description="Tp grows as a power of Hs",
    formula=r"\omega_m = 2\pi / T_p,\quad T_p = a\,H_s^{\,b}",
)
