"""Dates in their many spellings, checked against the times that they were printed from."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optim.core.errors import InputError
from optim.readers.date_order import DateOrder
from optim.readers.times import to_times
from tests.readers.sea_tables import assert_is, lines, read, sea, write

SEA = sea()


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("time", "{t:%Y-%m-%dT%H:%M:%S.000Z}"),
        ("time", "{t:%Y-%m-%d-%H}"),
        ("time", "{t:%Y/%m/%d %H:%M} UTC"),
        ("time", "{t:%Y%m%d%H}"),
        ("time", "{t:%Y%m%d.%H%M%S}"),
        ("time", "{t:%d/%m/%y %H:%M}"),
        ("time", "{t:%y-%m-%d %H:%M}"),
        ("time", "{t.month}/{t.day}/{t.year} {t:%I:%M %p}"),
        ("time", "{t.day}. {t.month}. {t.year}. {t.hour}:00"),
        ("time", '"{t:%a, %b %d, %Y %H:%M}"'),
        ("Date,Time", "{t:%d/%m/%Y},{t:%H:%M:%S}"),
        ("date,hhmm", "{t:%Y%m%d},{t:%H%M}"),
        ("year,month,day,hour", "{t.year},{t.month},{t.day},{t.hour}"),
        ("YY,MM,DD,hh,mm", "{t:%y,%m,%d,%H,%M}"),
    ],
)
def test_spellings(tmp_path, header, form):
    assert_is(read(write(tmp_path, lines(SEA, form + ",{hs},{tp}", header + ",Hs,Tp"))), SEA)


@pytest.mark.parametrize(
    ("origin", "step"), [("1899-12-30", "1D"), ("1970-01-01", "1s"), ("1970-01-01", "1ms")]
)
def test_counts_of_days_or_seconds(origin, step):
    assert_is(read(SEA.assign(time=(SEA.time - pd.Timestamp(origin)) / pd.Timedelta(step))), SEA)


@given(
    st.datetimes(pd.Timestamp("1900"), pd.Timestamp("2200")), st.sampled_from(["", "Z", "+05:30", "-0800"])
)
def test_iso_times_agree_with_pandas(moment, zone):
    text = moment.isoformat(timespec="seconds") + zone
    expected = pd.to_datetime(text, utc=True).tz_localize(None)
    assert to_times(pd.Series([text]), DateOrder())[0][0] == expected


def test_a_switch_of_order_midway_is_resolved(tmp_path):
    frame = sea(400, "2018-11-01")
    forms = np.where(frame.time < "2019", "%m/%d/%Y %H:%M", "%d/%m/%Y %H:%M")
    written = frame.assign(time=[time.strftime(form) for time, form in zip(frame.time, forms, strict=True)])
    found = read(write(tmp_path, written[:-40].to_csv(index=False)))
    assert_is(found, frame[:-40], codes=["mixed_date_order"])


def test_dates_that_a_spreadsheet_half_swapped():
    frame = sea(250, "2020-01-14")[:-8]
    cells = [f"{t:%Y-%d-%m %H:%M}" if t.day <= 12 else f"{t:%d/%m/%Y %H:%M}" for t in frame.time]
    assert_is(read(frame.assign(time=cells)), frame)


def test_an_unbroken_series_shows_its_order():
    frame = sea(30, "2020-03-01")
    for form in ("%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"):
        assert_is(read(frame.assign(time=frame.time.dt.strftime(form))), frame)


def test_doubtful_dates_cost_no_record():
    frame = sea(8, "2020-01-02", "1D")
    written = frame.assign(time=frame.time.dt.strftime("%d/%m/%Y"))
    found = read(pd.concat([written, written[:2]]))
    assert_is(found, frame, dated=False, codes=["doubtful_dates"])
    assert np.isnat(found.time).all()
    assert found.dropped == {"repeated": 2}
    assert_is(read(written, date_order="day_first"), frame)


def test_an_unreadable_date_costs_no_record():
    written = SEA.assign(time=SEA.time.astype(str))
    written.loc[[3, 4], "time"] = "2020-02-30 00:00:00", "soon"
    found = read(written)
    assert_is(found, SEA, dated=False, codes=["doubtful_dates"])
    assert list(np.flatnonzero(np.isnat(found.time))) == [3, 4]


def test_a_time_range_includes_all_of_its_last_period():
    assert_is(read(SEA, time_range=("2020-01-27", "2020-01")), SEA[8:28])
    for wrong in (("2020-13", "2021"), ("2021", "2020"), ("now", "2021")):
        with pytest.raises(InputError, match="--time-range"):
            read(SEA, time_range=wrong)
