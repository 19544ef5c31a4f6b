"""A flag that takes one value, given twice."""

import pytest


@pytest.mark.parametrize(
    "words",
    [
        "spectrum frying-pan-shoals --hs-m 2 --hs-m 4",
        "spectrum frying-pan-shoals --hs-m=2 --tp-s 8 --hs-m=4",
        "spectrum frying-pan-shoals --hs-m 2 --tp-s 8 --tp-s 9",
        "waves frying-pan-shoals --hs-m 2 --hs-m 4",
    ],
)
def test_two_sea_states_are_refused(words, seafit):
    outcome = seafit(*words.split(), code=2)
    assert "seafit cases" in outcome.stderr
    assert outcome.stdout == ""


def test_of_another_flag_the_last_counts_with_a_warning(seafit):
    words = "spectrum frying-pan-shoals --hs-m 2 --hs-m 2 --out a.csv --out b.csv --json"
    outcome = seafit(*words.split())
    assert outcome.json["file"] == "b.csv"
    assert outcome.stderr.count("repeated_flag") == 1
    assert "--out takes one value, and was given 2: a.csv, b.csv" in outcome.stderr
