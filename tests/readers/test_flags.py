"""What the values of a quality flag mean, by their words, their column's name or a stated scale."""

import numpy as np
import pytest

from optim.core.records import Account
from optim.readers.flags import Flag, verdict_of

KEPT = (
    "OK, valid, no error, no_error, not bad, error-free, probably_good_data, not_evaluated, no_qc_performed"
)
KEPT += ", passed spike test, spike removed, value_changed, interpolated_value, Normale waarde, unchecked"
DROPPED = (
    "BAD, not valid, not_ok, invalid, spike, spike test failed, bad_data_that_are_potentially_correctable"
)
DROPPED += (
    ", did not pass, out of range, questionable, missing_value, abnormal, no data, non valido, Hiaat waarde"
)


@pytest.mark.parametrize(("phrases", "verdict"), [(KEPT, "good"), (DROPPED, "bad"), ("G, B, mode 7", "")])
def test_words(phrases, verdict):
    assert {phrase: verdict_of(phrase) for phrase in phrases.split(", ")} == dict.fromkeys(
        phrases.split(", "), verdict
    )


@pytest.mark.parametrize(
    ("flag", "values", "bad", "warned"),
    [
        (Flag("QC"), [1, 2, 3, 4, 9, np.nan], [2, 3, 4], False),
        (Flag("QC"), [0, 1], [], True),
        (Flag("QC"), [1, 4, 64], [1], True),
        (Flag("QC"), ["X", "X"], [], True),
        (Flag("flag"), [True, False], [], True),
        (Flag("status"), [0, 4], [], True),
        (Flag("valid"), [True, False], [1], False),
        (Flag("is_good"), [1, 0], [1], False),
        (Flag("not_valid"), ["no", "yes"], [1], False),
        (Flag("error code"), [0, 16], [1], False),
        (Flag("QC (0=good, 1=bad)"), [0, 1], [1], False),
        (Flag("QC", notes="Flags: G = good B = bad"), ["G", "B"], [1], False),
        (Flag("Flag", bad_codes=(1, 2)), [0, 1, 4], [1], False),
        (Flag("q", {"flag_values": [0, 4], "flag_meanings": "spike no_error"}), [0.0, 4.0], [0], False),
        (Flag("q", {"flag_values": "1b, 2b", "flag_meanings": "good mode_b"}), [b"1", b"2"], [], True),
        (Flag("q", {"flag_masks": [1, 2], "flag_meanings": "interpolated spike"}), [0, 1, 3], [2], False),
    ],
)
def test_scales(flag, values, bad, warned):
    assert np.flatnonzero(flag.bad(np.array(values))).tolist() == bad
    flag.warn("sea.csv", account := Account())
    assert [notice.code for notice in account.notices] == ["unknown_flags"] * warned
