"""The manual's commands and examples run as they are printed, and its links lead somewhere."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from scipy.io import loadmat

import optim
from optim.plugins import registry
from tests.seas import sea, write_spectra

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    steps = (
        step for block in blocks(page, "sh") for line in block.splitlines() for step in line.split(" && ")
    )
    return [shlex.split(step)[1:] for step in steps if step.startswith("seafit ")]


def write_download():
    """Two cells of a synthetic sea, laid out as ERA5 is."""
    records = [sea(years=4, gamma=2.5, seed=seed, band_hz=(0.0345, 5)) for seed in (1, 2)]
    variables = {
        name: (
            ("valid_time", "latitude", "longitude"),
            np.stack([r[column] for r in records], -1)[:, None],
            {"units": unit},
        )
        for name, column, unit in (("swh", "hs_m", "m"), ("pp1d", "tp_s", "s"), ("mp2", "tm02_s", "s"))
    }
    coordinates = {"valid_time": records[0]["time"].to_numpy(), "latitude": [43.0], "longitude": [15.0, 15.5]}
    xr.Dataset(variables, coordinates).to_netcdf("download.nc")


def test_the_readme_and_the_tutorial(seafit):
    write_download()
    write_spectra(Path("buoy.txt"), np.arange(0.03, 0.5, 0.01), count=200, noise=0.2)
    steps = dict.fromkeys(map(tuple, commands("README.md") + commands("docs/tutorial.md")))
    assert len(steps) >= 12
    for arguments in steps:
        seafit(*arguments)
    (table,) = (value for name, value in loadmat("sea.mat").items() if not name.startswith("__"))
    assert 4 * np.sqrt(np.trapezoid(table[:, 1], table[:, 0])) == pytest.approx(4, rel=0.005)
    assert optim.load("results/my-sea").parameters["gamma"] == pytest.approx(2.5, rel=0.2)
    for page in ("docs/tutorial.md", "docs/python.md"):
        for code in blocks(page, "python"):
            exec(code, {})
    assert optim.load("results/from-python").parameters == optim.load("results/my-sea").parameters


def test_ci_runs_the_readmes_test_command():
    (command,) = (block.strip() for block in blocks("README.md", "sh") if "pytest" in block)
    ci = ROOT / ".ci/run"
    assert not ci.exists() or command in ci.read_text()


@pytest.fixture
def example(tmp_path):
    (tmp_path / "my_plugins.py").write_text(blocks("docs/extending.md", "python")[0], encoding="utf-8")
    (tmp_path / "lognormal.toml").write_text(blocks("docs/extending.md", "toml")[0], encoding="utf-8")
    return tmp_path


def test_the_example_plugins_from_a_file(seafit, example):
    assert "--plugin" in seafit("run", "lognormal.toml", code=2).stderr
    for arguments in commands("docs/extending.md"):
        seafit(*arguments)
    assert optim.load("results/lognormal").spectrum(3.0).hm0_m == pytest.approx(3, rel=1e-3)
    assert "lognormal" in seafit("list").stdout
    registry._added.clear()
    assert "family 'lognormal' is missing" in seafit("verify", "results/lognormal", code=1).stdout


def test_the_example_plugins_from_an_entry_point(example):
    group, entry = re.search(r'entry-points\."(.+)"\]\n(.+)', blocks("docs/extending.md", "toml")[1]).groups()
    for package, line in (("my_plugins", entry.replace('"', "")), ("broken", "broken = no_such_module")):
        (info := example / f"{package}-1.0.dist-info").mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[{group}]\n{line}\n")
    script = "import optim; print(optim.run('lognormal.toml', overrides={'search.trials': 0}).parameters['spread'])"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (example, ROOT)))}
    output = subprocess.run(
        [sys.executable, "-c", script], cwd=example, env=environment, capture_output=True, check=True
    )
    assert 0.1 < float(output.stdout) < 0.5


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("x = (", "SyntaxError"),
        ("x = 1", "defines no"),
        ("import optim\nF = optim.Family('jonswap', abs)", "belongs to seafit"),
        ("import optim\nP = optim.Parameter('p', 5, 0, 1)", "outside its limits"),
    ],
)
def test_a_broken_plugin_file_is_named(seafit, code, words):
    Path("broken.py").write_text(code)
    assert words in seafit("list", "--plugin", "broken.py", code=2).stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]
