"""Records of a known γ must give it back, whatever made them and however often."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import optim
from optim.core.peak_noise import peak_noise
from optim.core.records import Records
from optim.core.simulation import NDBC_47_BINS
from optim.core.summary import summarise
from optim.region.case import open_case
from optim.region.observations import read_summary, summary_bytes
from tests.known_records import NEW_EDGES_HZ, OLD_EDGES_HZ, buoy, hindcast, shape, weather
from tests.seas import QUICK, codes, warning

FROZEN = Path(__file__).parents[1] / "frozen"
REGION = {
    "relation": {"form": "power_law"},
    "spectrum": {"family": "jonswap", "gamma": {"start": 3.3, "min": 1, "max": 10}},
    "objective": {"mean_period": 1},
}
SEA = weather(8760)


def run(data, **overrides):
    return optim.run(
        REGION, data, QUICK | {key.replace("__", "."): value for key, value in overrides.items()}
    )


@pytest.mark.parametrize(("gamma", "column"), [(1, "Tm02"), (2, "Te"), (3.3, "Tm02"), (6, "Tm02")])
def test_without_noise(gamma, column):
    records = hindcast(weather(3000, tp_spread=0.3), gamma)[["time", "Hs", "Tp", column]]
    result = run(records, data__band_hz=[0.03, 0.495])
    assert result.parameters["gamma"] == pytest.approx(gamma, rel=0.005)
    assert result.document["spectrum"]["basis"] == "mean_period"


@pytest.mark.parametrize("gamma", [1, 2, 3.3, 6])
def test_with_a_buoys_noise(gamma):
    result = run(buoy(SEA, gamma))
    assert result.parameters["gamma"] == pytest.approx(gamma, rel=0.06, abs=0.12)
    assert result.document["periods"]["gamma_with_noise"] > gamma + 0.1


def test_each_era_has_its_own_band_even_in_a_region_that_release_1_wrote():
    eras = [buoy(SEA, 2, edges_hz=OLD_EDGES_HZ), buoy(weather(8760, 1, "2002-01-01"), 2, 1)]
    result = run(pd.concat(eras), data__band_hz=[0.03, 0.495], data__mean_period_kind="tm02")
    assert result.parameters["gamma"] == pytest.approx(2, abs=0.12)
    assert [source["bins"] for source in result.document["periods"]["sources"]] == ["ndbc_38", "ndbc_47"]
    assert "remove data.band_hz" in warning(
        run(eras[0], data__band_hz=[0.03, 0.495]), "provider_contradicted"
    )


def test_a_scripps_buoy_beside_an_ndbc_one():
    edges_hz = np.r_[0.0225:0.0976:0.005, 0.105:0.5851:0.01]
    scripps = buoy(SEA, 2, edges_hz=edges_hz, order=1).assign(station="46225")
    both = pd.concat([buoy(SEA, 2, 1, NEW_EDGES_HZ).assign(station="46042"), scripps])
    alone = run(scripps).parameters["gamma"]
    assert alone == pytest.approx(2, abs=0.15)
    cells = optim.atlas(REGION, both).tables["atlas"].set_index("site")
    assert cells["gamma"]["46225"] == pytest.approx(alone, rel=0.005)
    assert {source["kind"] for source in run(both).document["periods"]["sources"]} == {"tm01", "tm02"}


def test_records_that_do_not_tell_their_origin_are_a_warning_and_a_setting():
    records = buoy(SEA, 2).set_axis(["time", "Hs", "Tp", "Tm02"], axis=1)[::6]
    records["Tp"] += np.random.default_rng(0).uniform(-0.05, 0.05, len(records))
    unknown, stated = run(records), run(records, objective__mean_period={"weight": 1, "noise": "buoy"})
    assert "noise_unknown" in codes(unknown) - codes(stated)
    assert stated.parameters["gamma"] < unknown.parameters["gamma"] - 0.15


def test_the_integrated_bias_is_that_of_the_simulated_buoy():
    tp_s = 1 / np.random.default_rng(0).uniform(0.125, 0.135, 60_000)
    measured = NDBC_47_BINS.within((0.03, 0.495)).measure(
        lambda omega, hs_m, peak: shape(omega / (2 * np.pi), 2 * np.pi / peak[:, 0], 1.0),
        np.ones(len(tp_s)),
        tp_s,
    )
    peaks_s, count = np.unique(measured.tp_s, return_counts=True)
    at_own_peak_s = np.average(hindcast(pd.DataFrame({"Tp": peaks_s}), 1.0)["Tm02"], weights=count)
    table = peak_noise("ndbc_47", (0.03, 0.495), "tm02", 22.0)
    expected = np.interp(np.log(0.13), table.log_peak_hz, table.bias[0])
    assert np.log(measured.mean_period_s().mean() / at_own_peak_s) == pytest.approx(expected, abs=0.0015)
    assert expected > 0.01


def two_rates():
    hourly, fast = weather(2000), weather(2000, start="2002-01-01")
    fast = fast.assign(Tp=1.2 * fast["Tp"])
    dense = fast.loc[fast.index.repeat(6)].assign(
        time=pd.date_range("2002-01-01", periods=12_000, freq="10min")
    )
    return pd.concat([hourly, fast]), pd.concat([hourly, dense])


def test_each_hour_counts_once_and_the_count_is_still_of_records():
    region = {"relation": {"form": "power_law"}, "classes": {"min_count": 1}}
    even, mixed = (optim.run(region, records, QUICK) for records in two_rates())
    assert mixed.coefficients == pytest.approx(even.coefficients, rel=1e-5)
    assert mixed.document["data"]["count"] == mixed.tables["classes"]["count"].sum() == 14_000
    by_record = optim.run(region, two_rates()[1], QUICK | {"classes.weight": "record"})
    assert by_record.coefficients["a"] > 1.05 * even.coefficients["a"]
    atlas = optim.atlas(region, two_rates()[1].assign(station="a"))
    assert atlas.document["relation"]["coefficients"] == pytest.approx(even.coefficients, rel=1e-4)
    assert atlas.tables["atlas"]["count"].tolist() == [14_000]


def test_gaps_and_stray_records_do_not_count_for_more():
    kept = SEA[:1500].sample(frac=0.7, random_state=0).sort_index()
    records = pd.concat([kept, SEA[4000:4600:200]])
    summary = summarise([Records(*(records[name].to_numpy() for name in ("Hs", "Tp", "time")))])
    assert summary.cells["hours"].sum() == summary.count


def test_a_summary_keeps_every_period_and_its_hash(tmp_path):
    read = open_case(REGION, hindcast(SEA[:500], 2)).observations
    (path := tmp_path / "summary.csv.gz").write_bytes(summary_bytes(read))
    again = read_summary(path)
    assert (again.sha256, again.summary.sources) == (read.sha256, read.summary.sources)
    count, total_s = again.summary.period_sums("te", "tm02")
    assert (count.sum(), total_s.sum()) == pytest.approx((500, hindcast(SEA[:500], 2)["Te"].sum()))


def test_a_result_of_release_1_says_that_its_method_was_corrected(tmp_path):
    folder = shutil.copytree(FROZEN / "format-1/result", tmp_path / "result")
    assert "method_corrected" in codes(optim.verify(folder))
    with pytest.warns(optim.ResultWarning) as said:
        optim.load(folder).spectrum(2.0)
    assert any("has since been corrected" in str(one.message) for one in said)


@pytest.mark.parametrize(
    ("names", "named", "not_named"),
    [
        ({"Hs": "swh", "Tp": "pp1d"}, ("mp2", "mwp"), "VTM"),
        ({"Hs": "VHM0", "Tp": "VTPK", "Tm02": "VTM02"}, ("VTM10",), "VTM02"),
        ({"Hs": "Hs", "Tp": "Tp"}, ("mp2", "VTM10"), "swden"),
    ],
)
def test_init_and_the_run_say_what_to_download(names, named, not_named):
    draft = optim.init("sea", hindcast(SEA[:1500], 2, (0.03, 1.0))[["time", *names]].rename(columns=names))
    for said in (
        warning(draft, "missing_periods"),
        warning(optim.run(draft, overrides=QUICK), "missing_periods"),
    ):
        assert all(name in said for name in named)
        assert not_named not in said


def test_with_both_periods_nothing_is_said_to_be_missing():
    assert "missing_periods" not in codes(run(hindcast(SEA[:1500], 0.5)))
