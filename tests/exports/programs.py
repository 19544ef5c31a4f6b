"""Runs OpenFAST's SeaState driver and SWAN on an export, and measures the sea that each makes of it."""

import math
import os
import re
import shutil
import subprocess
from dataclasses import dataclass

import numpy as np
import pytest

_SWAN_INPUT = """PROJECT 'export' '1'
SET NAUTICAL
MODE STATIONARY TWODIMENSIONAL
CGRID REGULAR 0 0 0 400 400 4 4 CIRCLE {mdc} {flow} {fhigh}
INPGRID BOTTOM REGULAR 0 0 0 1 1 400 400
READINP BOTTOM 1 'bottom.dat' 1 0 FREE
{sides}OFF QUAD
OFF WCAPPING
OFF BREAKING
POINTS 'middle' 200 200
TABLE 'middle' NOHEADER 'middle.tab' HSIGN DIR DSPR
COMPUTE
STOP
"""


@dataclass
class Sea:
    hm0_m: float
    direction_deg: float
    spread_deg: float


def _run(program, package, folder, *arguments):
    found = shutil.which(program)
    if not found:
        pytest.skip(f"{program} is not on the PATH: install {package} from conda-forge")
    done = subprocess.run(
        [found, *arguments],
        cwd=folder,
        capture_output=True,
        env=os.environ | {"OMP_NUM_THREADS": "1"},
        timeout=300,
    )
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-2000:]


def advised(path):
    """Each NAME = NUMBER in the file's comments, as its user would copy them."""
    comments = [line for line in path.read_text("ascii").splitlines() if line[:1] in "#$"]
    return dict(re.findall(r"(\w+) = (\d+(?:\.\d+)?)", " ".join(comments)))


def _lines(text):
    """`Name=value` becomes SeaState's `value Name`, and each `-` a line that it skips."""
    entries = (entry.partition("=") for entry in text.split())
    return "\n".join(f"{value} {name}" if value else "-----" for name, _, value in entries)


def seastate(path, **changes):
    """From the elevation and velocities at one point, over the whole of WaveTMax.

    The time step is no multiple of WaveDT, so most samples fall between SeaState's own, as in a simulation.
    """
    given = advised(path) | changes
    step_s = 1.37 * float(given["WaveDT"])
    module = """- - Echo=False - WtrDens=1025 WtrDpth=500 MSL2SWL=0
        - X_HalfWidth=1 Y_HalfWidth=1 Z_Depth=1 NX=2 NY=2 NZ=2
        - WaveMod={WaveMod} WaveStMod=0 WvCrntMod=0 WaveTMax={WaveTMax} WaveDT={WaveDT} WaveHs=1 WaveTp=10
        WavePkShp=1 WvLowCOff={WvLowCOff} WvHiCOff={WvHiCOff} WaveDir=0 WaveDirMod=0 WaveDirSpread=1 WaveNDir=1
        WaveDirRange=0 WaveSeed(1)=1 WaveSeed(2)=2 WaveNDAmp=False WvKinFile="{name}"
        - WvDiffQTF=False WvSumQTF=False WvLowCOffD=0 WvHiCOffD=1 WvLowCOffS=0.1 WvHiCOffS=3
        - ConstWaveMod=0 CrestHmax=1 CrestTime=60 CrestXi=0 CrestYi=0
        - CurrMod=0 CurrSSV0=0 CurrSSDir=0 CurrNSRef=20 CurrNSV0=0 CurrNSDir=0 CurrDIV=0 CurrDIDir=0
        - MCFD=0 - SeaStSum=False OutSwtch=3 OutFmt="E15.7e2" OutSFmt="A15" NWaveElev=1 WaveElevxi=0 WaveElevyi=0
        NWaveKin=1 WaveKinxi=0 WaveKinyi=0 WaveKinzi=0 -""".format(name=path.name, **given)
    driver = f"""- - Echo=False - Gravity=9.81 WtrDens=1025 WtrDpth=500 MSL2SWL=0
        - SeaStateInputFile="module.dat" OutRootName="run" WrWvKinMod=0
        NSteps={round(float(given["WaveTMax"]) / step_s)} TimeInterval={step_s:.6g} - WaveElevSeriesFlag=False -"""
    (path.parent / "module.dat").write_text(_lines(module) + '\n"Wave1Elev,FVel1xi,FVel1yi"\nEND\n')
    (path.parent / "driver.inp").write_text(_lines(driver) + "\n")
    _run("seastate_driver", "openfast", path.parent, "driver.inp")
    rows = (path.parent / "run.out").read_text().splitlines()
    _, elevation, u, v = np.loadtxt([row for row in rows if re.match(r"\s*[\d.]+(E\S+)?\s", row)]).T
    # At the surface of deep water, each component's velocity is ω times its elevation, along its heading.
    omega = 2 * math.pi * np.fft.rfftfreq(len(u), step_s)[1:]
    height, along_x, along_y = (np.fft.rfft(series)[1:] for series in (elevation, u, v))
    east, north = ((height.conj() * along / omega).real.sum() for along in (along_x, along_y))
    resultant = math.hypot(east, north) / (np.abs(height) ** 2).sum()
    spread_deg = math.degrees(math.sqrt(2 * max(1 - resultant, 0)))
    return Sea(4 * elevation.std(), math.degrees(math.atan2(north, east)), spread_deg)


def swan(path, **changes):
    """In the middle of a small, deep basin without source terms, which has the file on all four sides."""
    sides = ""
    for side in "NESW":  # SWAN cannot open one file for two sides
        shutil.copy(path, path.parent / f"{side}.bnd")
        sides += f"BOUNDSPEC SIDE {side} CCW CONSTANT FILE '{side}.bnd' 1\n"
    (path.parent / "bottom.dat").write_text("500 500\n500 500\n")
    (path.parent / "INPUT").write_text(_SWAN_INPUT.format(sides=sides, **advised(path) | changes))
    _run("swan.exe", "swan", path.parent)
    return Sea(*np.loadtxt(path.parent / "middle.tab"))
