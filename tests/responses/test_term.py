"""The `response` term: it gives back a known sea, and its result keeps the RAO."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar

import optim
from tests.responses import vessel
from tests.seas import QUICK, codes, region_file, sea
from tests.spectra import known

JONSWAP = {"family": "jonswap", "gamma": {"start": 2.0, "min": 1.0, "max": 10.0}}
REGION = """
[spectrum]
family = "jonswap"
gamma = { start = 2.0, min = 1.0, max = 10.0 }
[reference]
family = "torsethaugen"
[objective]
response = { weight = 1, rao = "../vessel/my barge.csv", dof = "roll", heading_deg = 270 }
[search]
trials = 0
"""


def test_against_a_reference_it_finds_the_gamma_with_the_nearest_response():
    """The optimum is found again from the tables of `optim.response`, which knows nothing of the term."""
    oscillator = {"natural_period_s": 5.0, "damping_ratio": 0.05}
    region = {
        "spectrum": JONSWAP,
        "reference": {"family": "jonswap_dnv"},
        "objective": {"response": {"weight": 1, **oscillator}},
    }
    records = sea(years=0.3)
    result = optim.run(region, records, QUICK)
    table = records.loc[records["hs_m"] > 1, ["hs_m", "tp_s"]]

    def error(gamma):
        plain = optim.run({"spectrum": {"family": "jonswap", "gamma": gamma}}, overrides=QUICK)
        std = optim.response(plain, table=table, **oscillator).table.groupby("model")["std"].agg(list)
        return np.square(np.subtract(std["regional"], std["jonswap_dnv"])).sum()

    best = minimize_scalar(error, bounds=(1, 5), options={"xatol": 0.03}).x
    assert 1.1 < best < 4.9
    assert result.parameters["gamma"] == pytest.approx(best, rel=0.05)
    assert result.document["spectrum"]["basis"] == "reference"


@pytest.mark.parametrize("gamma", [1.5, 3.3])
def test_it_gives_back_a_known_sea_from_a_noisy_buoy(tmp_path, gamma):
    spectra = known.write(tmp_path / "buoy.txt", known.measured(known.jonswap(gamma), count=3000))
    vessel.long_table().to_csv(tmp_path / "rao.csv")
    settings = {"rao": tmp_path / "rao.csv", "heading_deg": 150, "spread_deg": 20}
    result = optim.run(
        {"spectrum": JONSWAP, "objective": {"response": {"weight": 1, **settings}}}, spectra, QUICK
    )
    assert result.parameters["gamma"] == pytest.approx(gamma, rel=0.1)
    assert result.document["spectrum"]["basis"] == "spectra"

    found = optim.response(result, **settings)
    ratios = {name: model["damage_ratio"] for name, model in found.document["measured"]["models"].items()}
    assert ratios["regional"] == pytest.approx(1, abs=0.02)
    assert (abs(ratios["jonswap"] - 1) < 0.03) == (gamma == 3.3)
    assert "measured spectra, the regional spectrum gives" in found.finding


@pytest.fixture
def stored(seafit, undrawn):
    Path("vessel").mkdir()
    vessel.long_table().to_csv("vessel/my barge.csv", index=False)
    Path("regions").mkdir()
    seafit("run", region_file(Path("regions"), REGION), "--out", "first")
    original = Path("vessel/my barge.csv").read_bytes()
    shutil.rmtree("vessel")
    Path("first").rename("moved")
    return original


def test_the_result_keeps_its_rao_and_runs_without_the_original(seafit, stored):
    (kept,) = Path("moved").glob("inputs/*/*")
    assert kept.read_bytes() == stored
    result = optim.load("moved")
    assert {"fitted_to_response", "symmetry_assumed"} <= codes(result)
    assert "the roll of my-barge.csv at 270°" in result.document["rests_on"]["shape"]
    assert "vessel/" not in json.dumps(result.document) + Path("moved/region.toml").read_text(
        encoding="utf-8"
    )
    assert seafit("verify", "moved", "--json").json["ran_from"] == "region"
    for again in (optim.run("moved"), optim.run(result)):
        assert again.parameters == pytest.approx(result.parameters)
    assert "fitted_to_response" in seafit("spectrum", "moved", "--hs-m", 3).stderr

    def rerun(**settings):
        return optim.run(
            result, overrides={f"objective.response.{key}": value for key, value in settings.items()}
        )

    assert rerun(dof="heave").parameters["gamma"] != pytest.approx(result.parameters["gamma"], rel=0.01)
    pd.DataFrame({"omega": [0.1, 0.9, 1.0], "heading": 270, "roll (deg/m)": [0, 5, 0]}).to_csv("other.csv")
    assert "other.csv" in rerun(rao=Path("other.csv")).document["rests_on"]["shape"]
    assert optim.run(result, overrides={"objective.response": 2.0}).parameters == pytest.approx(
        result.parameters, rel=1e-3
    )

    kept.write_bytes(stored.replace(b"1.0", b"1.1"))
    assert "my-barge.csv was changed" in seafit("verify", "moved", code=1).stdout
    kept.unlink()
    assert "my-barge.csv is missing" in seafit("verify", "moved", code=1).stdout
    assert optim.load("moved").parameters == result.parameters

    region, path = Path("moved/region.toml"), kept.relative_to("moved").as_posix()
    text = region.read_text(encoding="utf-8")
    for outside in ("../other.csv", "inputs/../../other.csv", Path("other.csv").absolute().as_posix()):
        region.write_text(text.replace(path, outside), encoding="utf-8")
        with pytest.raises(optim.InputError, match=r"does not follow|not inside it"):
            optim.run("moved")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "needs either an RAO"),
        ({"rao": "absent.csv"}, "no file absent.csv"),
        ({"rao": 3}, "text in quotes"),
        ({"rao": "a.csv"}, "heading_deg"),
        ({"rao": "a.csv", "heading_deg": "head"}, "a number"),
        ({"rao": "a.csv", "heading_deg": float("inf")}, "heading_deg"),
        ({"rao": "a.csv", "heading_deg": 90, "dof": "yaw"}, "a.csv: it has no yaw"),
        ({"rao": "a.csv", "heading_deg": 90}, "measured spectra.*or a reference"),
        ({"rao": "a.csv", "heading_deg": 90, "against": "reference"}, r"\[reference\]"),
    ],
)
def test_bad_settings(seafit, settings, message):
    vessel.long_table().to_csv("a.csv", index=False)
    with pytest.raises(optim.InputError, match=message):
        optim.run({"spectrum": JONSWAP, "objective": {"response": {"weight": 1, **settings}}})
