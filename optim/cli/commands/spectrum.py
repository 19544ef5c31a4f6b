"""`seafit spectrum`: evaluate a result at one sea state, or export it."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from optim.cli.options import PATH, Command, json_option, plugin_option
from optim.cli.output import show, show_json, show_warnings
from optim.core.errors import InputError

if TYPE_CHECKING:
    from optim.core.sea_state import SeaState
    from optim.exports import Export

# Named here, and checked against the exports by a test, so that --help loads no NumPy.
FORMAT_NAMES = ("csv", "netcdf", "wecsim", "orcaflex", "swan", "aqwa", "openfast")


@click.command("spectrum", cls=Command, short_help="Evaluate or export a result at one sea state.")
@click.argument("result", type=PATH)
@click.option("--hs-m", type=float, required=True, metavar="H", help="Significant wave height.")
@click.option("--tp-s", type=float, metavar="T", help="Peak period. [default: from the result's relation]")
@click.option(
    "--format",
    "format_name",
    type=click.Choice(FORMAT_NAMES, case_sensitive=False),
    help="[default: by the suffix of --out (.nc, .mat, .sp1, .sp2), or else csv]",
)
@click.option("--out", type=PATH, metavar="FILE", help="File to write. [default: standard output]")
@click.option(
    "--direction-deg", type=float, help="swan, netcdf: where the waves come from, clockwise from north."
)
@click.option("--spread-deg", type=float, help="swan, netcdf, openfast: one-sided directional spread.")
@click.option("--duration-s", type=float, help="openfast: the WaveTMax of the simulation. [default: 3600]")
@click.option("--heading-deg", type=float, help="openfast: where the waves go, from the x axis. [default: 0]")
@click.option("--seed", type=int, help="openfast, wecsim: seed of the random choices. [default: 0]")
@click.option("--latitude-deg", type=float, help="For an atlas: latitude of the site.")
@click.option("--longitude-deg", type=float, help="For an atlas: longitude of the site.")
@json_option
@plugin_option
def command(
    result: Path,
    hs_m: float,
    tp_s: float | None,
    format_name: str | None,
    out: Path | None,
    latitude_deg: float | None,
    longitude_deg: float | None,
    as_json: bool,
    **format_options: float | None,
) -> None:
    """Give a result's spectrum at one sea state, as CSV or for another program.

    \b
    Examples:
      seafit spectrum results/adriatic --hs-m 4 > sea.csv
      seafit spectrum results/adriatic --hs-m 4 --tp-s 9 --format wecsim --out sea.mat
      seafit spectrum results/adriatic --hs-m 4 --direction-deg 135 --spread-deg 30 --out sea.sp2
    """
    from optim.api.sea_states import sea_state_at
    from optim.exports import export

    format_name = _chosen_format(format_name, out, as_json)
    sea_state = sea_state_at(result, hs_m, tp_s, latitude_deg, longitude_deg)
    exported = export(sea_state, format_name, out.suffix if out else "", **format_options)
    if out is not None:
        exported.save(out)
    show_warnings(exported.notices)
    if as_json:
        show_json(_document(sea_state, exported, out))
    elif out is None:
        click.echo(exported.content, nl=False)
    else:
        low_hz, high_hz = exported.band_hz
        show(
            f"Wrote {out} ({exported.format}): Hm0 {exported.hm0_m:.4g} m, Tp {sea_state.tp_s:.4g} s, "
            f"{low_hz:.3g} to {high_hz:.3g} Hz."
        )
    for sentence in exported.advice:
        show(sentence, err=as_json or out is None)


def _chosen_format(asked: str | None, out: Path | None, as_json: bool) -> str:
    from optim.exports.exporting import FORMATS, format_for

    name = asked or (format_for(out) if out else None) or "csv"
    if out is None and FORMATS[name].binary:
        raise InputError(f"The {name} format is binary. Name a file: --out sea{FORMATS[name].suffix}")
    if out is None and as_json and name != "csv":
        raise InputError(f"--json takes standard output, so the {name} file needs a name. Add --out FILE.")
    return name


def _document(sea_state: "SeaState", exported: "Export", out: Path | None) -> dict[str, Any]:
    """What was exported; with no file to hold it, the spectrum too."""
    document = {
        "hs_m": sea_state.hs_m,
        "tp_s": sea_state.tp_s,
        "hm0_m": exported.hm0_m,
        "band_hz": exported.band_hz,
        "energy_share_lost": exported.energy_share_lost,
        "export_format": exported.format,
        "settings": exported.settings,
        "file": None if out is None else str(out),
        "warnings": exported.notices,
    }
    if out is None:
        names, *rows = (line.split(",") for line in exported.content.decode().splitlines())
        document |= {name: [float(row[column]) for row in rows] for column, name in enumerate(names)}
    return document
