"""Tables as people save them and providers publish them. The values are synthetic."""

import gzip

import numpy as np
import pandas as pd
import pytest

from optim.core.errors import InputError
from optim.readers import source
from tests.readers.sea_tables import assert_is, lines, read, sea, write

SEA = sea()
CSV = SEA.to_csv(index=False, lineterminator="\n")
EUROPEAN = SEA.to_csv(index=False, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M", lineterminator="\n")
DIALECTS = {
    "plain": CSV,
    "gzip": gzip.compress(CSV.encode()),
    "windows": CSV.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": CSV.replace("\n", "\r"),
    "unicode text": CSV.replace(",", "\t").encode("utf-16"),
    "code page": EUROPEAN.replace("Hs", "Signifikante Wellenhöhe [m]").encode("cp1252"),
    "decimal comma": EUROPEAN,
    "quoted decimal comma": SEA.to_csv(index=False, decimal=","),
    "all quoted": SEA.to_csv(index=False, quoting=1),
    "sep line": "sep=;\n" + EUROPEAN,
    "titles": "Hs and Tp at the pier\nDepth 12.5 m, 3 sensors\n\n" + CSV,
    "long preamble": "".join(f"Remark {n}: see the manual\n" for n in range(400)) + CSV,
    "blank rows": CSV.replace("\n", "\n\n,,\n"),
    "trailing separator": CSV.replace("\n", ",\n"),
    "no last line end": CSV.rstrip(),
    "index": SEA.to_csv(),
    "row numbers without a heading": SEA.set_axis(range(1, 61)).to_csv(index_label=False, sep=" "),
    "unnamed dates": SEA.set_index("time").rename_axis(None).to_csv(),
    "spaces": CSV.replace(",", " "),
    "printed": SEA.to_string(index=False),
    "spaces with units": lines(SEA, "{t:%Y-%m-%d %H:%M}  {hs:.2f}  {tp:.2f}", "Date Time  Hs (m)  Tp (s)"),
    "markdown": lines(SEA, "| {t} | {hs} | {tp} |", "| time | Hs | Tp |\n|---|---|---|"),
    "units in cells": lines(SEA, "{t},{hs} m,{tp} s", "Date/Time (AEST),Hs (m),Tp (s)"),
    "units row": SEA.assign(Hs=SEA.Hs * 100).to_csv(index=False).replace("Tp", "Tp\nUTC,cm,s"),
    "feet": SEA.assign(Hs=SEA.Hs / 0.3048).to_csv(index=False).replace("Hs", "hs_ft"),
    "frequency": SEA.assign(Tp=1 / SEA.Tp).to_csv(index=False).replace("Tp", "fp"),
    "total": CSV + "Mean,2.2,8.1\nSource: harbour office\n",
    "joined": CSV[: CSV.index("2020-02")] + "time,Hs,Tp\n" + CSV[CSV.index("2020-02") :],
    "joined in another order": SEA[:30].to_csv(index=False)
    + SEA[30:][["Tp", "time", "Hs"]].to_csv(index=False),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_same_records(tmp_path, dialect):
    assert_is(read(write(tmp_path, DIALECTS[dialect])), SEA)


@pytest.mark.parametrize("dialect", ["plain", "decimal comma", "spaces", "joined in another order", "total"])
def test_block_edges_change_nothing(tmp_path, monkeypatch, dialect):
    monkeypatch.setattr(source, "BLOCK_CHARACTERS", 400)
    assert_is(read(write(tmp_path, DIALECTS[dialect])), SEA)


@pytest.mark.parametrize(
    ("hs", "tp"),
    [
        ("HMO", "TPEAK"),
        ("Hsig [m]", "Peak period [s]"),
        ("significant_wave_height", "peak_wave_period"),
        ("SIGNIFICANTWAVEHEIGHT", "PEAKPERIOD"),
        ("VAVH", "VTPK"),
        ("H1/3", "T_p"),
        ("sea_surface_wave_significant_height (m)", "dominant wave period"),
        ("Altezza significativa (m)", "Periodo di picco (s)"),
        ("Značajna visina vala", "Vršni period"),
        ("Altura significante", "Periodo de pico"),
        ("Hauteur significative", "Période de pic"),
        ("Signifikante Wellenhöhe", "Peakperiode"),
        ("Altura significativa", "Período de pico"),
    ],
)
def test_names_are_known_among_decoys(tmp_path, hs, tp):
    decoys = ["Hmax", "hs_sea", "VHM0_SW1", "VHM0_DM", "tp_swell", "SwellPeakPeriod", "Tz", "mwp", "Hs_std"]
    frame = pd.concat([pd.DataFrame(5.0, index=SEA.index, columns=decoys), SEA], axis=1)
    found = read(write(tmp_path, frame.rename(columns={"Hs": hs, "Tp": tp}).to_csv(index=False)))
    assert_is(found, SEA)
    assert found.chosen["mean_period"] == "Tz"


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("time,Hmax,Tp", "no column holds a significant wave height.*--hs-column"),
        ("time,Hs,tp_swell", "no column holds a peak period.*--tp-column"),
        ("time,Hs,Tm02", "only the mean period 'Tm02'.*--tp-over-mean-period"),
        ("time,Hs,tmp", "only the mean period"),
        ("time,hs_model,hs_buoy", "equally likely.*--hs-column"),
    ],
)
def test_doubtful_columns_are_refused_with_the_option(tmp_path, header, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path, CSV.replace("time,Hs,Tp", header)))


def test_a_converted_mean_period_is_not_also_evidence(tmp_path):
    frame = SEA.assign(Tz=SEA.Tp / 1.3, Te=SEA.Tp / 1.1).drop(columns="Tp")
    found = read(write(tmp_path, frame.to_csv(index=False)), tp_over_mean_period=1.3)
    assert_is(found, SEA, codes=["converted_period"])
    assert found.mean_period_s is None
    assert found.mean_period_kind is None


def test_columns_can_be_named_or_numbered(tmp_path):
    assert_is(read(write(tmp_path, CSV.replace("Hs,Tp", "a,b")), hs_column="A", tp_column="b"), SEA)
    assert_is(read(write(tmp_path, CSV.partition("\n")[2]), hs_column="2", tp_column="3"), SEA)
    with pytest.raises(InputError, match="Unknown column 'Hss'"):
        read(write(tmp_path, CSV), hs_column="Hss")


def test_temperatures_and_rainfall_are_no_periods(tmp_path):
    assert read(SEA.assign(Ta=11.0)).mean_period_s is None
    assert read(SEA.assign(**{"Tm (°C)": 11.0})).mean_period_s is None
    assert_is(read(SEA.rename(columns={"Hs": "swh", "Tp": "pp1d"}).assign(tp=0.001)), SEA)


def test_a_dataframe_with_a_zoned_index():
    assert_is(read(SEA.set_index("time").tz_localize("UTC").tz_convert("Europe/Zagreb")), SEA)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "YY MM DD hh WD   WSPD WVHT  DPD   APD  MWD",
            "{t:%y %m %d %H} 999 99.0 {hs:05.2f} {tp:05.2f} 04.00  99",
        ),
        ("YYYY MM DD hh WVHT  DPD   APD  MWD TIDE", "{t:%Y %m %d %H} {hs:5.2f} {tp:5.2f}  4.00  99"),
        (
            "#YY  MM DD hh mm WVHT   DPD   APD MWD PTDY\n#yr  mo dy hr mn    m   sec   sec degT hPa",
            "{t:%Y %m %d %H %M} {hs:5.2f} {tp:5.2f}   4.0  99   MM",
        ),
    ],
)
def test_ndbc_header_generations(tmp_path, header, row):
    found = read(write(tmp_path, lines(SEA, row, header), "45004h2020.txt"))
    assert_is(found, SEA)
    assert (found.mean_period_kind, found.band_hz, found.sites[0]) == ("tm02", (0.03, 0.495), "45004")
    assert set(found.direction_deg) == {99}


def test_cdip_fixed_width_with_blank_fields(tmp_path):
    header = "YEAR MO DY HR MN   Hs   Tp   Dp    Depth   Ta    Pres   Temp\n"
    header += "      UTC           m   sec  deg     m     sec    mB   Sfc(C)"
    text = lines(SEA, "{t:%Y %m %d %H %M} {hs:5.2f} {tp:5.2f} 209           4.21          11.0", header)
    found = read(write(tmp_path, text + "2020 03 01 00 00  1.00       209           4.21          11.0\n"))
    assert_is(found, SEA)
    assert set(found.mean_period_s) == {4.21}
    assert (found.provider, found.mean_period_kind, found.dropped) == ("CDIP", "tm01", {"missing": 1})


PROVIDERS = {
    "puertos": (
        "Valor nulo: -9999.9\nFecha (GMT)\tAltura Signif. del Oleaje(m)\tPeriodo Medio Tm02(s)\t"
        "Periodo de Pico(s)\tAltura Máxima del Oleaje(m)\tDirecc. Media de Proced.(0=N,90=E)\t"
        "Altura Signif. Mar de Viento(m)",
        "{t:%Y %m %d %H}\t{hs}\t4.0\t{tp}\t9.0\t200\t-9999.9",
    ),
    "simar": (
        "LISTADO DE DATOS\nHm0 : Altura significante (m)\nTp : Periodo de pico (s)\n\n"
        "  AA MM DD HH   Hm0  Tm02    Tp DirM Hm0_V Hm0_F1",
        "{t:%Y %m %d %H} {hs:5.2f}   4.0 {tp:5.2f}  200   0.3    0.4",
    ),
    "cefas": (
        "Time (GMT),Dominant (peak) wave direction (degrees),Average (zero crossing) wave period (s),"
        "Significant wave height (Hm0) (m),Dominant (peak) wave period (s),Maximum wave height (m)",
        "{t},200,4.0,{hs},{tp},9",
    ),
    "channel coast": (
        "Date/Time (GMT)\tFlag\tHs(Hm0)(m)\tHmax(m)\tTp(s)\tTz(Tm)(s)\tDirp(degrees)\tSpread(deg)",
        "{t:%d-%b-%Y %H:%M:%S}\t4\t{hs}\t9\t{tp}\t4.0\t200\t9999",
    ),
    "italian": ("Data;Ora;Hm0 (m);Tp (s);Tm (s);Direzione (°N)", "{t:%d/%m/%Y};{t:%H:%M};{hs};{tp};4,0;200"),
    "spotter": (
        "Epoch Time ,Significant Wave Height (m) ,Peak Period (s) ,Mean Period (s) ,Mean Direction (deg) ,"
        "Mean Directional Spread (deg)",
        "  {t.value:.0f} ,  {hs} ,  {tp} , 4.0 , 200 , 30",
    ),
}


@pytest.mark.parametrize("provider", PROVIDERS)
def test_provider_layouts(tmp_path, provider):
    header, row = PROVIDERS[provider]
    found = read(write(tmp_path, lines(SEA, row, header).replace("000000000 ,", " ,")))
    assert_is(found, SEA)
    assert set(found.mean_period_s) == {4.0}
    assert set(found.direction_deg) == {200}


def test_one_quantity_a_row_is_paired_across_files(tmp_path):
    header = "MEETPUNT_IDENTIFICATIE;GROOTHEID_ CODE;EENHEID_CODE;"
    header += "WAARNEMINGDATUM;WAARNEMINGTIJD;NUMERIEKEWAARDE;KWALITEITSOORDEEL_CODE"
    row = "Platform;%s;{t:%%d-%%m-%%Y};{t:%%H:%%M:%%S};%s;Normale waarde"
    scaled = SEA.assign(Hs=SEA.Hs * 100, Tp=1000 / SEA.Tp)
    heights = lines(scaled, row % ("Hm0;cm", "{hs}"), header) + lines(SEA, row % ("WATHTE;cm", "12"), "")
    heights += "Platform;Hm0;cm;20-03-2020;00:00:00;999999999;Hiaat waarde\n"
    peaks = lines(scaled[::-1], row % ("Fp;mHz", "{tp}"), header).replace(".", ",")
    found = read([write(tmp_path, heights, "h.csv"), write(tmp_path, peaks, "f.csv")])
    assert_is(found, SEA)
    assert found.dropped == {"other_quantity": 60, "missing": 1}
    assert (found.provider, found.sites[0]) == ("Rijkswaterstaat", "Platform")


def test_workbook_with_notes_titles_and_split_times(tmp_path):
    frame = SEA.assign(Date=SEA.time.dt.date, Time=SEA.time.dt.time)[["Date", "Time", "Hs", "Tp"]]
    with pd.ExcelWriter(path := tmp_path / "sea.xlsx") as book:
        pd.DataFrame({"Notes": ["Hs and Tp from the pier"]}).to_excel(book, sheet_name="About", index=False)
        frame.to_excel(book, sheet_name="Waves", index=False, startrow=3, startcol=1)
    assert_is(read(path), SEA)


def test_several_sheets_of_data_are_chosen_or_pooled(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "sea.xlsx") as book:
        SEA[:30].to_excel(book, sheet_name="Jan", index=False)
        SEA[30:].to_excel(book, sheet_name="Feb", index=False)
    with pytest.raises(InputError, match=r"'Jan', 'Feb'.*--sheet"):
        read(path)
    assert_is(read(path, sheet="feb"), SEA[30:])
    assert_is(read(path, sheet="*"), SEA)


SCATTERS = {
    "centres": "Hs/Tp,5,7,9\n0.5,1200,30,\n1.5,,60,10\n",
    "turned": "Tp \\ Hs;0,5;1,5;2,5\n5;1200;0;0\n7;30;60;0\n9;0;10;0\n",
    "ranges and margins": "Counts of sea states\n,Tp (s)\nHs (m),4-6,6-8,8-10,Total\n"
    '0-1,"1,200",30,0,"1,230"\n1-2,0,60,10,70\nTotal,"1,200",90,10,"1,300"\n',
    "open classes": "Hs/Tp\t<6\t6-8\t>8\n1-2\t-\t60\t10\n0-1\t1200\t30\t-\n",
    "bounds in two columns": "Hs from,to / Tp,5,7,9\n0,1,1200,30,0\n1,2,0,60,10\n",
    "spaces and blanks": "Hs/Tp     5     7     9\n  0.5  1200    30\n  1.5          60    10\n",
    "a cell a row": "Hs,Tp,count\n0.5,5,1200\n0.5,7,30\n1.5,7,60\n1.5,9,10\n1.5,5,0\n",
}


@pytest.mark.parametrize("layout", SCATTERS)
def test_scatter_layouts(tmp_path, layout):
    found = read(write(tmp_path, SCATTERS[layout]))
    cells = sorted(zip(found.hs_m, found.tp_s, found.weight, strict=True))
    assert cells == [(0.5, 5, 1200), (0.5, 7, 30), (1.5, 7, 60), (1.5, 9, 10)]
    assert (found.count, found.codes) == (1300, ["scatter_table"])


def test_percentages_stand_for_a_nominal_total(tmp_path):
    found = read(write(tmp_path, "Hs/Tp,5,7,9\n0.5,49.5%,25.5%,0\n1.5,0,20%,5%\n"))
    np.testing.assert_allclose(found.weight, [4950, 2550, 2000, 500])
    assert "nominal 10,000" in found.notices[0].message


@pytest.mark.parametrize(
    "text",
    [
        "Hs/Tp,#REF!,5,7,9\n0.5,0,1,2,3\n1.5,0,1,2,3\n2.5,0,1,2,3\n",
        "Hs/Tp,3,x5,7,9\n0.5,0,1,2,3\n1.5,0,1,2,3\n",
        "Hs/Tp,5,7,9\n0.5,1,2,3\nl.5,1,2,3\n2.5,1,2,3\n",
        "Hs/Tp,5,7,9\n0.5,1,two,3\n1.5,1,2,3\n",
    ],
)
def test_a_damaged_scatter_table_is_refused(tmp_path, text):
    with pytest.raises(InputError, match=r"sea\.csv"):
        read(write(tmp_path, text))


def test_ndbc_swell_height_is_not_hs(tmp_path):
    text = lines(SEA, "{t:%Y %m %d %H %M} {hs} 0.3 9.1 {tp}", "#YY  MM DD hh mm WVHT  SwH  SwP  APD")
    assert_is(read(write(tmp_path, text), tp_over_mean_period=1), SEA, codes=["converted_period"])


def test_a_date_too_wide_for_its_cell_is_no_comment(tmp_path):
    found = read(write(tmp_path, CSV.replace("2020-01-26 00:00:00", "########")))
    assert_is(found, SEA, dated=False, codes=["doubtful_dates"])


@pytest.mark.parametrize("rows", [3, 100])
@pytest.mark.parametrize("cells", [",,", ",NA,NA", ",MM,MM"])
def test_a_table_may_begin_with_a_gap(tmp_path, rows, cells):
    gap = "".join(f"{time}{cells}\n" for time in sea(rows, "2019").time)
    found = read(write(tmp_path, CSV.replace("Tp\n", "Tp\n" + gap)))
    assert_is(found, SEA)
    assert found.dropped == {"missing": rows}


def test_records_whose_numbers_rise_are_no_scatter_table(tmp_path):
    frame = SEA.assign(Dir=200, n=range(60))[["n", "time", "Hs", "Tp", "Dir"]]
    for separator in ", \t":
        assert_is(read(write(tmp_path, frame.to_csv(index=False, sep=separator))), SEA)
