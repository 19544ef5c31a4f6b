"""What users try from Python either works, or says how to fix it."""

import copy
import re

import numpy as np
import pandas as pd
import pytest

import optim
from tests.results.conftest import PERIODS
from tests.seas import QUICK

TABLE = pd.DataFrame({"hs_m": [1.0, 2.0], "tp_s": [5.0, 7.0]})


@pytest.mark.parametrize(
    "region_of",
    [
        lambda result: result,
        lambda result: result.region,
        lambda result: copy.deepcopy(result.region),
        lambda result: result.region | {"title": "Another"},
    ],
)
def test_a_result_or_its_region_runs_again_without_any_file(made, folders, region_of, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for result in (made["result"], optim.load(folders / "result")):
        assert optim.run(region_of(result)).parameters == pytest.approx(result.parameters, rel=1e-6)


def test_a_results_region_takes_overrides_and_other_data(made, records):
    result = made["result"]
    assert (
        optim.run(result, overrides={"relation.form": "steepness"}).document["relation"]["form"]
        == "steepness"
    )
    other = optim.run(result.region, records.head(900))
    assert (other.document["data"]["count"], other.warnings[0].code) == (900, "other_data")
    with pytest.raises(optim.InputError, match="Pass the result itself"):
        optim.run(dict(result.region))


def test_a_region_whose_reference_is_a_result_carries_it(made, folders):
    changes = {"reference.family": folders / "result", "objective": {"peak_energy": 1}}
    second = optim.run(made["result"], overrides=changes)
    assert optim.run(second.region).parameters == pytest.approx(second.parameters, rel=1e-6)
    assert optim.verify(second).failures == ()


@pytest.mark.parametrize("from_file", [False, True])
def test_a_draft_runs_as_its_file_does(records, tmp_path, from_file):
    records.to_csv(tmp_path / "sea.csv", index=False)
    draft = optim.init("sea", tmp_path / "sea.csv" if from_file else records)
    from_its_file = optim.run(draft.save(tmp_path / "sea.toml"), None if from_file else records, QUICK)
    assert optim.run(draft, overrides=QUICK).document == from_its_file.document


def test_a_draft_or_a_sub_region_goes_on_to_the_next_step(stations):
    atlas = optim.atlas(optim.init("two", stations.drop(columns="tm02_s")), overrides=QUICK)
    coefficients = atlas.document["sub_regions"][0]["relation"]["coefficients"]
    assert optim.run(atlas.sub_regions[0]).coefficients == pytest.approx(coefficients, rel=1e-4)


def test_a_dict_may_have_dotted_keys_and_no_name(made, records):
    keys = {key: value for key, value in PERIODS.items() if key != "name"} | QUICK
    assert optim.run(keys, records).parameters == made["result"].parameters


@pytest.mark.parametrize(
    "held",
    [
        lambda table: table.to_dict("list"),
        lambda table: table.to_dict("records"),
        lambda table: table.to_dict(),
        lambda table: {name: column.to_numpy() for name, column in table.items()},
        lambda table: table.to_records(index=False),
        lambda table: [table["hs_m"], table["tp_s"]],
        lambda table: list(table.to_xarray().values()),
        lambda table: dict(table.to_xarray()),
        lambda table: table.to_xarray().to_dataarray(),
    ],
)
def test_records_may_be_held_in_any_usual_way(held):
    found = optim.inspect(held(TABLE))
    assert (found.count, found.mean_hs_m, found.mean_tp_s) == (2, 1.5, 6.0)


@pytest.mark.parametrize("name", ["efth", None])
def test_a_data_array_of_spectra_is_read(name):
    import xarray as xr

    freq = xr.Variable("freq", np.arange(0.05, 0.3, 0.01), {"units": "Hz"})
    density = np.where(np.isclose(freq, 0.1), 25.0, 0)
    found = optim.inspect(xr.DataArray([density], {"freq": freq}, ("time", "freq"), name))
    assert (found.mean_hs_m, found.mean_tp_s) == pytest.approx((2.0, 10.0))


@pytest.mark.parametrize(
    ("call", "fix"),
    [
        (lambda: optim.run(TABLE), 'optim.init("my-sea", data)'),
        (lambda: optim.run(TABLE.assign(region="north")), "cannot be of type DataFrame"),
        (lambda: optim.run(TABLE.to_xarray()), "cannot be of type Dataset"),
        (lambda: optim.run(TABLE.to_dict("list")), "Unknown key"),
        (lambda: optim.run(None), "shipped name"),
        (lambda: optim.atlas(TABLE, "adriatic"), "shipped name"),
        (lambda: optim.sensitivity([TABLE]), "shipped name"),
        (lambda: optim.init(TABLE, "x"), 'init("my-sea", data)'),
        (lambda: optim.run("adriatic", overrides=["objective.width=3"]), '{"objective.width": 3600}'),
        (lambda: optim.run("adriatic", overrides={1: 2}), "dotted keys"),
        (lambda: optim.run("adriatic", {"objective.width": 3600}), "overrides="),
        (lambda: optim.weights("adriatic", {"gamma": 2}, overrides="search.trials=0"), "dotted keys"),
        (lambda: optim.weights("adriatic", TABLE), '{"gamma": 1.78}'),
        (lambda: optim.sensitivity("adriatic", vary=["objective.width"]), "dict of ranges"),
        (lambda: optim.sensitivity("adriatic", samples=np.ones(2)), "power of two"),
        (lambda: optim.run("adriatic", out=True), "path of a folder"),
        (lambda: optim.run("adriatic", progress=True), "function of"),
        (lambda: optim.load(TABLE), "folder that seafit wrote"),
        (lambda: optim.verify({"format": 1}), "folder that seafit wrote"),
        (lambda: optim.load("frying-pan-shoals").save(None), "path of a folder"),
        (lambda: optim.load("frying-pan-shoals").export(2.0, "sea.csv"), "path of a file"),
        (lambda: optim.load("frying-pan-shoals").waves(2.0, duration=600), "duration_s"),
        (lambda: optim.run(__file__), "give it with --data"),
        (lambda: optim.reproduce(TABLE), "path of a folder"),
        (lambda: optim.fit_spectra("jonswap", TABLE), 'fit_spectra(spectra, "jonswap")'),
        (lambda: optim.fit_spectra(TABLE, "jonswap", bounds=[1, 7]), '{"gamma": (1, 7)}'),
        (lambda: optim.inspect({"hs_m": [1, 2], "tp_s": [5]}), "hs_m has 2, tp_s has 1"),
        (lambda: optim.inspect(TABLE.to_numpy()), "dict of named columns"),
    ],
)
def test_a_misplaced_argument_is_named_with_its_fix(call, fix):
    with pytest.raises(optim.InputError, match=re.escape(fix)):
        call()


def test_an_atlas_takes_one_position_at_a_time(made):
    with pytest.raises(optim.InputError, match="one position"):
        made["atlas"].spectrum(2.0, latitude_deg=[43, 44], longitude_deg=[15, 16])
