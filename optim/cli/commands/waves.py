"""`seafit waves`: individual waves in elevation records, or in a sea state of a result."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from optim.cli.options import PATH, Command, json_option, out_folder_option, plugin_option, read_options
from optim.cli.output import show, show_stored
from optim.core.errors import InputError
from optim.readers.options import flag_of

if TYPE_CHECKING:
    from optim.api.waves import DesignWaves, Waves

_RECORDS_FOLDER, _DESIGN_FOLDER = Path("results/waves"), Path("results/design-waves")
_COLUMNS = {
    "count": ("Waves", "d"),
    "h13_m": ("H1/3 (m)", "#.3g"),
    "hmax_m": ("Hmax (m)", "#.3g"),
    "hm0_m": ("Hm0 (m)", "#.3g"),
    "mean_period_s": ("Mean T (s)", "#.3g"),
    "tp_s": ("Tp (s)", "#.3g"),
    "nu": ("ν", ".3f"),
    "depth_m": ("Depth (m)", "g"),
    "depth_over_length": ("d/L", ".3f"),
    "velocity_error": ("Model error", "+z.2f"),
}


@click.command("waves", cls=Command, short_help="Find the individual waves of a record or a sea state.")
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE... | RESULT")
@read_options("rate_hz", "unit", "elevation_column", "time_column", "sheet")
@click.option(
    "--depth-m",
    type=float,
    multiple=True,
    help="Water depth. Give it once for each file, in the same order. [default: the result's, if any]",
)
@click.option("--tp-s", type=float, help="Peak period. [default: measured, or from the result's relation]")
@click.option(
    "--crossing",
    type=click.Choice(["up", "down"]),
    help="The zero crossing at which a wave begins. [default: up]",
)
@click.option("--period-shift", is_flag=True, help="Lengthen the joint density's periods by 10 %.")
@click.option("--hs-m", type=float, help="With RESULT: the sea state's significant wave height.")
@click.option("--duration-s", type=float, help="With RESULT: how long the sea state lasts. [default: 10800]")
@click.option("--seed", type=int, help="With RESULT: seed of the elevation series. [default: 0]")
@click.option("--stratum", metavar="NAME", help="With RESULT: one of its seasons, sectors or sites.")
@out_folder_option(f"{_RECORDS_FOLDER.as_posix()}, or {_DESIGN_FOLDER.as_posix()}")
@json_option
@plugin_option
def command(
    files: tuple[Path, ...], reading: dict[str, Any], out: Path | None, as_json: bool, **flags: Any
) -> None:
    """Count the waves in elevation records, or find the largest wave of a sea state.

    FILE is one column of elevations, a table of time and elevation, or a Datawell .raw file. With the
    RESULT folder of a run and --hs-m, you get the design waves of that sea and a seeded elevation series.

    \b
    Examples:
      seafit waves gauge.dat --rate-hz 20 --unit cm --depth-m 0.47
      seafit waves deep.csv shallow.csv --depth-m 0.47 --depth-m 0.1
      seafit waves results/adriatic --hs-m 4 --duration-s 10800
    """
    given = reading | {name: value for name, value in flags.items() if value is not None and value != ()}
    from_result = any(path.is_dir() for path in files)
    out = out or (_DESIGN_FOLDER if from_result else _RECORDS_FOLDER)
    found = _of_result(files, given, out) if from_result else _of_records(files, given, out)
    text = _design_text if from_result else _records_text
    show_stored(found, as_json, out, lambda document: show(text(document)))


def _of_records(files: tuple[Path, ...], given: dict[str, Any], out: Path) -> "Waves":
    from optim.api.waves import Waves, waves
    from optim.storage.folders import claim_folder

    _refuse(
        given, ("hs_m", "duration_s", "seed", "stratum"), f"a result folder, and {files[0]} is not a folder"
    )
    with claim_folder(out, Waves.kind.name) as folder:
        found = waves(list(files), **given)
        found.save(folder)
    return found


def _of_result(files: tuple[Path, ...], given: dict[str, Any], out: Path) -> "DesignWaves":
    result = next(path for path in files if path.is_dir())
    if len(files) > 1 or "hs_m" not in given:
        raise InputError(
            f"{result}: this is a folder. For a result's design waves, give that one folder and --hs-m. "
            f"For the records in a folder, name the files, as in {result / '*.dat'}."
        )
    _refuse(given, ("unit", "elevation_column", "time_column", "sheet", "crossing"), "elevation files")
    if len(given.get("depth_m", ())) > 1:
        raise InputError("A sea state has one depth. Give --depth-m once.")

    from optim.api.sea_states import stored_spectrum
    from optim.api.waves import design_waves

    spectrum = stored_spectrum(result, stratum=given.pop("stratum", None))
    depth_m = given.pop("depth_m", [None])[0]
    sea_state = spectrum.sea_state(given.pop("hs_m"), given.pop("tp_s", None), depth_m=depth_m)
    found = design_waves(sea_state, **given)
    found.save(out)
    return found


def _refuse(given: dict[str, Any], names: tuple[str, ...], purpose: str) -> None:
    for name in names:
        if name in given:
            raise InputError(f"{flag_of(name)} is only for {purpose}. Check the path, or leave the flag out.")


def _records_text(found: Mapping[str, Any]) -> str:
    records = found["records"]
    columns = [["Record", *(record["name"] for record in records)]]
    for key, (heading, form) in _COLUMNS.items():
        if records[0][key] is not None:
            columns.append([heading, *(format(record[key], form) for record in records)])
    widths = [max(map(len, column)) for column in columns]
    return "\n".join(
        "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for name, *cells in zip(*columns, strict=True)
    )


def _design_text(found: Mapping[str, Any]) -> str:
    heights, periods, series = found["hmax_range_m"], found["hmax_period_range_s"], found["series"]
    return (
        f"Hs {found['hs_m']:g} m, Tp {found['tp_s']:.3g} s for {found['duration_s']:g} s: "
        f"about {found['count']:,} waves, ν {found['nu']:.3f}\n"
        f"Most probable largest wave: {found['hmax_m']:.2f} m "
        f"(5 to 95 %: {heights[0]:.2f} to {heights[1]:.2f} m)\n"
        f"Its most probable period:   {found['hmax_period_s']:.2f} s "
        f"(5 to 95 %: {periods[0]:.2f} to {periods[1]:.2f} s)\n"
        f"Series, in elevation.csv:   seed {series['seed']}, {series['rate_hz']:g} Hz, "
        f"Hm0 {series['hm0_m']:.2f} m, largest wave {series['hmax_m']:.2f} m"
    )
