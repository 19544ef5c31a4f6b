"""What is committed in results/ is what a fresh run gives."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

import optim
from optim.region.case import open_case
from optim.studies.verification.compare import Tolerance, table_differences

RESULTS = Path(__file__).parents[2] / "results"


@pytest.mark.parametrize("name", ["adriatic", "adriatic-untuned", "adriatic-five-terms", "lake-superior"])
def test_a_committed_result_verifies_and_is_of_the_shipped_region(name):
    outcome = optim.verify(RESULTS / name)
    assert (outcome.failures, outcome.warnings) == ((), ())
    assert open_case(RESULTS / name).identity == open_case(name).identity


def test_the_readmes_first_command_writes_only_where_git_does_not_look():
    """A run's last digits depend on the machine, so it must not write over a committed result."""
    readme, ignored = (
        (RESULTS.parent / name).read_text(encoding="utf-8") for name in ("README.md", ".gitignore")
    )
    command = re.search(r"```sh\n(.*)", readme)[1]
    environment, out = re.search(r"-m venv (\S+) .* seafit run adriatic --out (\w+)/", command).groups()
    assert {f"{environment}/", f"/{out}/"} <= set(ignored.split())


def test_the_result_that_ships_with_its_region_verifies_without_the_spectra():
    outcome = optim.verify("frying-pan-shoals")
    assert (outcome.failures, outcome.ran_from) == ((), "summary")
    assert (
        open_case(RESULTS.parent / "regions/frying-pan-shoals").identity
        == open_case("frying-pan-shoals").identity
    )


def test_the_committed_study_has_the_sweeps_and_choices_of_a_fresh_one():
    fresh = optim.sensitivity("adriatic", samples=0, workers=2)
    for name in ("sweep", "choices"):
        stored = pd.read_csv(RESULTS / f"adriatic-sensitivity/{name}.csv")
        assert list(table_differences(stored, fresh.tables[name], Tolerance(2e-3, 1e-3))) == []


def test_the_committed_ledger_has_the_verdicts_of_a_fresh_one(seafit, data_dir):
    stored = json.loads((RESULTS / "ledger/ledger.json").read_bytes())["claims"]
    fresh = seafit("reproduce", "--data", data_dir, "--json").json["claims"]
    assert len({claim["paper"] for claim in fresh}) == 4
    for then, now in zip(stored, fresh, strict=True):
        assert [then[key] for key in ("claim", "basis", "verdict")] == [
            now[key] for key in ("claim", "basis", "verdict")
        ]
        if isinstance(now["ours"], float):
            assert then["ours"] == pytest.approx(now["ours"], rel=2e-3, abs=1e-6)


def test_without_the_sample_files_the_ledger_says_where_to_get_them(seafit, monkeypatch):
    monkeypatch.delenv("SEAFIT_DATA", raising=False)
    text = seafit("reproduce").stdout
    claims = pd.read_csv("results/ledger/ledger.csv")
    waiting = claims[claims["verdict"] == "needs sample data"]
    assert len(waiting) > 10
    assert waiting["note"].str.contains("NDBC|FUNWAVE").all()
    assert "matched by construction" in text
