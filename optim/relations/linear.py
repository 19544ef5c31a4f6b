"""A straight line: ωm = a − b·Hs. Tabain's form tends to it as c grows."""

from optim.core.units import Array, Value
from optim.plugins.contracts import Parameter, Relation


def linear(hs_m: Array, *, a: Value, b: Value) -> Array:
    return a - b * hs_m


LINEAR = Relation(
    "linear",
    linear,
    (Parameter("a", 1.0, 0.05, 100.0, "rad/s"), Parameter("b", 0.05, 0.0, 1000.0, "rad/(s·m)")),
    source="A common empirical form",
    description="A straight line in ωm, which suits swell",
    formula=r"\omega_m = a - b\,H_s",
)
