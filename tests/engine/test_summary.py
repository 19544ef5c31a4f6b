"""The class summary, against pandas on the raw records."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import optim
from optim.core.classes import ClassMaker
from optim.core.records import Records
from optim.core.summary import summarise
from tests.seas import QUICK, region_file, sea

SEA = sea(gamma=2.0)


def chunk(rows):
    return Records(*(rows[name].to_numpy() for name in ("hs_m", "tp_s", "time", "tm02_s")))


@pytest.mark.parametrize("width_m", [0.1, 0.25, 0.5])
def test_classes_are_the_means_of_their_records(width_m):
    classes = ClassMaker(summarise([chunk(SEA)]), width_m).classes()
    groups = SEA.assign(omega=2 * np.pi / SEA["tp_s"]).groupby(
        np.floor(SEA["hs_m"] / width_m + 1e-4 * 0.05 / width_m)
    )
    assert classes.count.tolist() == groups.size().tolist()
    for ours, column in (
        (classes.hs_m, "hs_m"),
        (classes.omega_peak_rad_s, "omega"),
        (classes.mean_period_s, "tm02_s"),
    ):
        assert ours == pytest.approx(groups[column].mean().to_numpy(), abs=1e-5)


def test_medians_and_quantiles_are_within_a_bin_of_the_records():
    table = optim.run("adriatic", SEA, QUICK | {"classes.statistic": "median"}).tables["classes"][:8]
    groups = SEA.groupby(SEA["hs_m"] // 0.25)["tp_s"]
    for column, share in (("tp_5_s", 0.05), ("tp_50_s", 0.5), ("tp_95_s", 0.95)):
        assert table[column].to_numpy() == pytest.approx(groups.quantile(share).to_numpy()[:8], rel=0.02)
    assert 2 * np.pi / table["omega_peak_rad_s"].to_numpy() == pytest.approx(
        groups.median().to_numpy()[:8], rel=0.02
    )


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_classes_are_closed_on_the_left(dtype):
    hs_m = np.array([0.29, 0.3, 0.7, 0.79], dtype=dtype)
    assert ClassMaker(summarise([Records(hs_m, np.full(4, 5.0))]), 0.1).classes().index.tolist() == [2, 3, 7]


@given(st.lists(st.integers(0, 400), max_size=5), st.randoms())
def test_the_summary_does_not_depend_on_chunks_or_their_order(cuts, random):
    edges = [0, *sorted(cuts), 400]
    chunks = [chunk(SEA[start:stop]) for start, stop in zip(edges, edges[1:], strict=False)]  # noqa: RUF007
    random.shuffle(chunks)
    pd.testing.assert_frame_equal(summarise(chunks).cells, summarise([chunk(SEA[:400])]).cells, atol=2e-6)


def test_a_weight_counts_as_so_many_records():
    hs_m, tp_s = np.array([1.1, 1.2]), np.array([5.0, 8.0])
    weighted = summarise([Records(hs_m, tp_s, weight=np.array([3.0, 1.0]))])
    pd.testing.assert_frame_equal(
        weighted.cells, summarise([Records(hs_m[[0, 0, 0, 1]], tp_s[[0, 0, 0, 1]])]).cells
    )


def test_record_r2_from_the_summary_is_that_of_the_records(tmp_path):
    result = optim.run(region_file(tmp_path), SEA, QUICK)
    a, b, c = result.coefficients.values()
    omega = 2 * np.pi / SEA["tp_s"]
    exact = 1 - ((omega - a - b / (SEA["hs_m"] + c)) ** 2).mean() / omega.var(ddof=0)
    assert result.document["relation"]["record_r2"] == pytest.approx(exact, abs=0.003)
