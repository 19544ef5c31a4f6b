"""Tabain's form: ωm = a + b/(Hs + c)."""

from optim.core.units import Array, Value
from optim.plugins.contracts import Parameter, Relation

PUBLISHED = {
    "Tabain": {"a": 0.32, "b": 1.8, "c": 0.6},
    "Adriatic": {"a": 0.52, "b": 1.4, "c": 0.7},
}


def tabain(hs_m: Array, *, a: Value, b: Value, c: Value) -> Array:
    return a + b / (hs_m + c)


TABAIN = Relation(
    "tabain",
    tabain,
    (
        Parameter("a", 0.32, -20.0, 20.0, "rad/s", "peak frequency of the highest seas"),
        Parameter("b", 1.8, 0.0, 2000.0, "m·rad/s"),
        Parameter("c", 0.6, 0.0, 100.0, "m"),
    ),
    source="Tabain (1997), as written in Katalinić, Ćorak & Parunov (2020)",
    description="A hyperbola that levels off in high seas",
    formula=r"\omega_m = a + \dfrac{b}{H_s + c}",
)
