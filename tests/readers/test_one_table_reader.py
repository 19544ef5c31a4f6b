"""Records, spectra and elevation meet the same faults, units and flags in the same way. All is synthetic."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optim
from optim.readers import source
from optim.readers.elevation import inspect_elevation
from optim.readers.options import ReadOptions
from tests.readers.sea_tables import sea, write

METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
FREQ_HZ = np.arange(8, 25, 2) / 100
TIME_S = np.arange(600) / 2
HOURS = [f"{time:%Y-%m-%d %H:%M}" for time in sea(40).time]


@dataclass
class Kind:
    """A clean table in metres. The last of its columns holds wave values, in a length to the `power`."""

    names: list
    labels: list
    values: np.ndarray
    subject: str
    power: int = 1

    def unit(self, length):
        return length if self.power == 1 else f"{length}2/Hz"

    def cells(self, length="m"):
        scaled = self.values / METRES[length] ** self.power
        return [
            [*label, *(f"{value:.5f}" for value in row)]
            for label, row in zip(self.labels, scaled, strict=True)
        ]

    def units(self, length):
        return [""] * len(self.labels[0]) + [self.unit(length)] * self.values.shape[1]


KINDS = {
    "records": Kind(
        ["time", "Tp", "Hs"], [[hour, "12.5"] for hour in HOURS], sea(40)[["Hs"]].to_numpy(), "Wave heights"
    ),
    "spectra": Kind(
        ["time", *(f"{f:g} Hz" for f in FREQ_HZ)],
        [[hour] for hour in HOURS],
        sea(40)[["Hs"]].to_numpy() * np.exp(-(((FREQ_HZ - 0.13) / 0.06) ** 2)),
        "Densities",
        power=2,
    ),
    "elevation": Kind(
        ["time", "eta"],
        [[f"{time:.1f}"] for time in TIME_S],
        (0.5 * np.sin(0.8 * TIME_S) + 0.3 * np.sin(1.13 * TIME_S))[:, None],
        "Elevations",
    ),
}


def text_of(rows, mark=","):
    return "".join(mark.join(row) + "\n" for row in rows)


def outcome(folder, text):
    """The rows that were used, their mean Hs, and the warnings that bear on the file's faults."""
    found = optim.inspect(path := write(folder, text))
    rows = inspect_elevation([path], ReadOptions())["samples"] if found.kind == "elevation" else found.count
    codes = {notice.code for notice in found.warnings} - {"gaps", "missing_codes", "flagged", "unit_assumed"}
    return rows, found.mean_hs_m, codes


def changed(row, change):
    def make(kind):
        rows = kind.cells()
        rows[row] = change(rows[row])
        return text_of([kind.names, *rows])

    return make


def clean(kind):
    return text_of([kind.names, *kind.cells()])


def joined(kind, *, header):
    again = [kind.names] * header + [kind.units("ft")]
    return text_of([kind.names, kind.units("m"), *kind.cells()[:20], *again, *kind.cells("ft")[20:]])


def with_column(name, cell, length="m"):
    return lambda kind: text_of(
        [[*kind.names, name], *([*row, cell(kind, n)] for n, row in enumerate(kind.cells(length)))]
    )


# How to make the file, the rows that it loses, and its warnings.
FAULTS = {
    **{
        f"missing code {code}": (changed(25, lambda row, code=code: [*row[:-1], code]), 1, set())
        for code in ("999.9", "-9999", "9.97e36", "MM", "")
    },
    "text": (changed(25, lambda row: [*row[:-1], "#VALUE!"]), 1, {"not_a_number"}),
    "extra cell": (changed(25, lambda row: [*row, "7"]), 1, {"malformed_rows"}),
    "cut row": (lambda kind: clean(kind).rpartition(",")[0], 1, {"truncated_file"}),
    "cut number": (lambda kind: clean(kind)[:-4], 1, {"truncated_file"}),
    "total": (lambda kind: clean(kind) + text_of([["Total", *kind.cells()[0][1:]]]), 0, set()),
    "units row": (lambda kind: text_of([kind.names, kind.units("cm"), *kind.cells("cm")]), 0, set()),
    "second header": (lambda kind: joined(kind, header=True), 0, set()),
    "second units row": (lambda kind: joined(kind, header=False), 0, set()),
    "footer": (
        lambda kind: text_of([kind.names, *kind.cells("ft"), [f"{kind.subject} in {kind.unit('ft')}"]]),
        0,
        {"unit_inferred"},
    ),
    "units column": (with_column("unit", lambda kind, _: kind.unit("ft"), "ft"), 0, {"unit_inferred"}),
    "flag": (with_column("valid", lambda _, n: str(n != 25)), 1, set()),
    "unknown flag": (with_column("QC", lambda _, n: "AB"[n % 2]), 0, {"unknown_flags"}),
}
REFUSALS = {
    "NUL bytes": (changed(25, lambda row: [*row[:-1], "\0\0\0"]), "line 27 is not text"),
    "unknown unit": (with_column("unit", lambda *_: "cubit"), "the unit 'cubit', which is not known"),
    "unit of some rows": (
        lambda kind: text_of(
            [
                kind.names,
                *kind.cells()[:9],
                [f"{kind.subject} now in {kind.unit('ft')}"],
                *kind.cells("ft")[9:],
            ]
        ),
        "a line below its first rows gives .* the unit ft",
    ),
    "impossible": (lambda kind: text_of([kind.names, *kind.cells("mm")]), "impossible|no sea is above"),
}


@pytest.mark.parametrize("fault", [*FAULTS, *REFUSALS])
@pytest.mark.parametrize("kind", KINDS)
def test_the_same_fault_has_the_same_outcome(tmp_path, kind, fault):
    if fault in REFUSALS:
        with pytest.raises(optim.InputError, match=REFUSALS[fault][1]):
            outcome(tmp_path, REFUSALS[fault][0](KINDS[kind]))
        return
    make, lost, codes = FAULTS[fault]
    rows, hs_m, _ = outcome(tmp_path, clean(KINDS[kind]))
    expected = (rows - lost, pytest.approx(hs_m, rel=0.03 if lost else 1e-4), codes)
    assert outcome(tmp_path, make(KINDS[kind])) == expected


@pytest.mark.parametrize("fault", ["extra cell", "cut row", "second header", "second units row", "flag"])
@pytest.mark.parametrize("kind", KINDS)
def test_block_edges_change_no_outcome(tmp_path, monkeypatch, kind, fault):
    text = FAULTS[fault][0](KINDS[kind])
    rows, hs_m, codes = outcome(tmp_path, text)
    monkeypatch.setattr(source, "BLOCK_CHARACTERS", 470)
    assert outcome(tmp_path, text) == (rows, pytest.approx(hs_m), codes)


def test_a_footer_beyond_the_first_block_is_not_passed_over(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_CHARACTERS", 470)
    with pytest.raises(optim.InputError, match=r"the unit ft.*--hs-unit"):
        outcome(tmp_path, FAULTS["footer"][0](KINDS["records"]))


FLAG_STYLES = [
    ("QC", "1", "4"),
    ("valid", "True", "False"),
    ("is_good", "1", "0"),
    ("suspect", "no", "yes"),
    ("status", "OK", "BAD"),
    ("Quality", "no error", "spike"),
    ("flag", "valid", "not valid"),
    ("error code", "0", "16"),
    ("QC (0=good 1=bad)", "0", "1"),
]


@settings(max_examples=100)
@given(
    name=st.sampled_from(list(KINDS)),
    dialect=st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", ","), ("|", "."), (", ", "."), (" ", ".")]
    ),
    quoted=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", "Bouée 7, depth 20 m\n\n", "# exported 2021-03-01\n"]),
    length=st.sampled_from([*METRES, "cubit"]),
    place=st.sampled_from(["row", "column", "cell", "title", "footer"]),
    flag=st.sampled_from(FLAG_STYLES),
)
def test_one_sea_in_any_dialect_unit_and_flag_style(
    tmp_path_factory, name, dialect, quoted, encoding, line_end, title, length, place, flag
):
    """Rows 30 to 32 are spoiled, and flagged. A unit that is not known is refused by name."""
    kind = KINDS[name]
    (mark, decimal), unit, width = dialect, kind.unit(length), len(kind.labels[0])
    rows, names = kind.cells(length if length in METRES else "m"), [*kind.names, flag[0]]
    place = place if length in METRES else "column"
    for n, row in enumerate(rows):
        values = [f"{float(cell) * 2 + 0.3 * (n - 29):.5f}" if 30 <= n < 33 else cell for cell in row[width:]]
        cells = [cell.replace(".", decimal) for cell in (*row[:width], *values)]
        row[:] = [*cells[:width], *(cell + f" {unit}" * (place == "cell") for cell in cells[width:])]
        row += [unit] * (place == "column") + [flag[1 + (30 <= n < 33)]]
    names[-1:-1] = ["units"] * (place == "column")
    rows = [names, *[[cell or "-" for cell in (*kind.units(length), "")]] * (place == "row"), *rows]
    rows = [[f'"{cell}"' if quoted or mark == " " else cell for cell in row] for row in rows]
    note = f"{kind.subject} in {unit}\n"
    text = title + note * (place == "title") + text_of(rows, mark) + note * (place == "footer")
    content, folder = text.replace("\n", line_end).encode(encoding), tmp_path_factory.getbasetemp()
    if length not in METRES:
        with pytest.raises(optim.InputError, match="cubit"):
            outcome(folder, content)
        return
    good = np.delete(kind.values, [30, 31, 32], axis=0)
    truth = {"Hs": good.mean(), "eta": 4 * good.std()}.get(kind.names[-1]) or (
        4 * np.sqrt(good.sum(axis=1) * 0.02)
    ).mean()
    count, hs_m, codes = outcome(folder, content)
    assert (count, hs_m) == (len(good), pytest.approx(truth, rel=0.02 if kind.names[-1] == "eta" else 1e-4))
    assert codes <= {"unit_inferred"}


def test_a_frame_read_with_its_row_of_units():
    frame = pd.DataFrame([["UTC", "s", "ft"], *KINDS["records"].cells("ft")], columns=KINDS["records"].names)
    assert optim.inspect(frame).mean_hs_m == pytest.approx(KINDS["records"].values.mean(), rel=1e-5)
