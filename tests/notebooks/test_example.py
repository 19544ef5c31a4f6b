"""The example notebook runs, and finds the sea that it simulates."""

import json
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

NOTEBOOK = Path(__file__).parents[2] / "docs/example.ipynb"


@pytest.mark.filterwarnings("ignore::optim.ResultWarning")
def test_from_a_file_to_a_comparison(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("Agg")
    names = {}
    for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            assert not cell["outputs"]
            exec("".join(cell["source"]), names)
    plt.close("all")
    assert names["result"].tables["design"]["jonswap_gamma"].median() == pytest.approx(2, abs=0.25)
    # This sea has no second part. A replicate that invents one would pull the low end down to a quarter.
    design = names["result"].tables["design"]
    assert (design["peak_density_low_m2_hz"] > 0.8 * design["peak_density_m2_hz"]).all()
    assert names["comparison"].ranking["name"].iloc[0] == "my-sea"
    assert (tmp_path / "against_standard.pdf").read_bytes().startswith(b"%PDF")
