"""What every family promises, whatever its formula."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optim import Family
from optim.plugins.registry import available
from optim.report.drawing import formula_svg

FAMILIES = available(Family)
X = np.exp(np.arange(-2000, 4501) * 0.002)  # ω/ωm, with a point on 1
# Tabain's curve holds neither promise by itself: its own relation places the peak.
SCALED = sorted(set(FAMILIES) - {"tabain"})
# TMA's depth factor and the second part of the others may move the maximum.
PEAKED = sorted(set(SCALED) - {"tma", "ochi_hubble", "torsethaugen", "jonswap_two_part"})

every_family = pytest.mark.parametrize("name", sorted(FAMILIES))
sea_states = st.tuples(st.floats(0.2, 15), st.floats(0.28, 2.5))


def free_values(family):
    return st.fixed_dictionaries({p.name: st.floats(*p.fit_range) for p in family.parameters if p.fit_range})


@every_family
def test_it_is_declared_in_full(name):
    family = FAMILIES[name]
    assert family.source
    assert family.description
    assert "band" not in family.normalizations
    for parameter in family.parameters:
        low, high = parameter.fit_range or (parameter.min, parameter.max)
        assert parameter.description
        assert parameter.min <= low <= parameter.default <= high <= parameter.max
    assert pickle.loads(pickle.dumps(family)) == family


@every_family
def test_its_formula_renders(name):
    assert FAMILIES[name].formula
    assert [line for line in FAMILIES[name].formula if formula_svg(line) is None] == []


@every_family
def test_it_is_finite_and_never_negative_from_zero_up_at_every_limit(name):
    family = FAMILIES[name]
    omega = np.append(0.0, np.geomspace(1e-6, 1e3, 300))
    hs_m, omega_peak = np.array([0.01, 0.3, 3, 25])[:, None, None], np.array([0.2, 0.8, 12])[:, None]
    for values in [{}, *({p.name: limit} for p in family.parameters for limit in (p.min, p.max))]:
        for normalization in family.normalizations or [None]:
            density = family(omega, hs_m, omega_peak, normalization, **values)
            assert density.shape == (4, 3, 301)
            assert np.isfinite(density).all(), values
            assert (density >= 0).all(), values
            assert (density[..., 0] == 0).all()


@pytest.mark.parametrize("name", SCALED)
@settings(max_examples=15)
@given(data=st.data(), sea_state=sea_states)
def test_it_holds_the_hs_asked_for(name, data, sea_state):
    hs_m, omega_peak = sea_state
    density = FAMILIES[name](X * omega_peak, hs_m, omega_peak, **data.draw(free_values(FAMILIES[name])))
    assert 4 * np.sqrt(np.trapezoid(density, X * omega_peak)) == pytest.approx(hs_m, rel=3e-3)


@pytest.mark.parametrize("name", PEAKED)
@settings(max_examples=15)
@given(data=st.data(), sea_state=sea_states)
def test_its_maximum_is_at_the_peak_asked_for(name, data, sea_state):
    hs_m, omega_peak = sea_state
    density = FAMILIES[name](X * omega_peak, hs_m, omega_peak, **data.draw(free_values(FAMILIES[name])))
    assert X[density.argmax()] == pytest.approx(1, abs=0.003)


@every_family
def test_a_stack_equals_its_rows_and_leaves_its_arguments_alone(name):
    family = FAMILIES[name]
    omega = np.linspace(0.2, 3, 40)
    hs_m, omega_peak = np.array([[1.0], [2.5], [6.0]]), np.array([[1.2], [0.5], [0.6]])
    values = {p.name: p.default * np.array([[1.0], [1.05], [1.1]]) for p in family.parameters}
    for array in (omega, hs_m, omega_peak, *values.values()):
        array.flags.writeable = False
    rows = [
        family(omega, hs_m[i, 0], omega_peak[i, 0], **{key: float(v[i, 0]) for key, v in values.items()})
        for i in range(3)
    ]
    np.testing.assert_allclose(family(omega, hs_m, omega_peak, **values), rows, rtol=1e-8)
    for key, column in values.items():
        assert np.broadcast_shapes(family(omega, 2.0, 0.7, **{key: column}).shape, (3, 1)) == (3, 40)


@pytest.mark.parametrize("name", [name for name, family in FAMILIES.items() if family.slopes])
def test_its_slopes_are_those_of_its_density(name):
    family, step = FAMILIES[name], 1e-6
    x = np.linspace(0.605, 3, 60)
    keywords, names = family.keywords(), [p.name for p in family.parameters]
    shape, slopes = family.slopes(np.log(x), names, **keywords)
    log_density = np.log(family(x, 2.0, 1.0))
    nudged = [
        family(x * np.exp(step), 2.0, 1.0),
        *(family(x, 2.0, 1.0, **{n: keywords[n] + step}) for n in names),
    ]
    # The level is left open, so each may differ by a constant.
    assert np.ptp(np.log(shape) - log_density) < 1e-9
    for slope, density in zip(slopes, nudged, strict=True):
        assert np.ptp((np.log(density) - log_density) / step - slope) < 1e-3
