"""Results to apply a vessel to."""

import pytest

import optim
from tests.seas import QUICK, sea


@pytest.fixture(scope="package")
def plain():
    """A result whose spectrum is JONSWAP with γ = 1.5, with records but no spectra."""
    region = {"name": "plain", "spectrum": {"family": "jonswap", "gamma": 1.5}}
    return optim.run(region, sea(years=0.3), QUICK)
