"""A class summary in format 2 opens in every later release, and gives what it gave. Never edit the frozen files."""

import json
from pathlib import Path

import pytest

import optim

FROZEN = Path(__file__).parents[1] / "frozen/summary-2"


def test_a_summary_keeps_its_hash_its_sources_and_its_answer():
    expected, result = json.loads((FROZEN / "expected.json").read_bytes()), optim.run(FROZEN / "region.toml")
    assert result.document["provenance"]["summary_sha256"] == expected["sha256"]
    assert result.document["data"]["count"] == expected["count"]
    assert [source["bins"] for source in result.document["periods"]["sources"]] == ["ndbc_38", "ndbc_47"]
    assert result.parameters["gamma"] == pytest.approx(expected["gamma"], rel=1e-4)
    assert result.coefficients == pytest.approx(expected["coefficients"], rel=1e-5)
