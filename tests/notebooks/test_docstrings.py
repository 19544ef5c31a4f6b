"""Every public parameter is documented with its unit, and the examples give what they show."""

import doctest
import inspect
import re
import sys

import pytest

import optim
from optim.api.cases import Cases
from optim.api.compare import Comparison
from optim.api.reconstruct import Reconstruction
from optim.api.recover import Recovery
from optim.api.response import Response
from optim.exports import Export
from tests.release.interface import RETURNED

UNITS = {"_m2_s_rad": "m²·s/rad", "_rad_s": "rad/s", "_hz": "Hz", "_deg": "degrees", "_m": "m", "_s": "s"}
NOT_MADE_BY_USERS = ("InputError", "ResultWarning", "Result")
INTERNAL = ("open", "read_fields", "data_files", "report_files", "described", "count", "index")


def public():
    named = {name: getattr(optim, name) for name in optim.__all__}
    returned = [kind for kind in RETURNED if not kind.__module__.startswith("optim.plugins")]
    classes = {*returned, Cases, Comparison, Export, Reconstruction, Recovery, Response}
    found = {name: value for name, value in named.items() if name not in NOT_MADE_BY_USERS}
    for kind in classes | set(filter(inspect.isclass, named.values())):
        for name, method in inspect.getmembers(kind, inspect.isfunction):
            if name == "__call__" or not (name.startswith("_") or name in INTERNAL):
                found[method.__qualname__] = method
    return dict(sorted(found.items()))


def undocumented(function):
    section = (inspect.getdoc(function) or "").partition("Parameters\n----------\n")[2].split("\n\n")[0]
    entries = re.findall(r"^(\w.*)\n((?:    .*\n?)+)", section, re.MULTILINE)
    texts = {name: text for names, text in entries for name in names.split(", ")}
    parameters = inspect.signature(function).parameters.keys() - {"self"}
    faults = parameters ^ texts.keys()
    for name in parameters - faults:
        unit = next((unit for ending, unit in UNITS.items() if name.endswith(ending)), None)
        if unit and not re.search(rf"(?<![\w/]){unit}(?![\w/])", texts[name]):
            faults.add(name)
    return faults


@pytest.mark.parametrize("name", public())
def test_each_parameter_is_documented_with_its_unit(name):
    assert inspect.getdoc(public()[name])
    assert not undocumented(public()[name])


def test_the_check_finds_what_is_missing():
    def function(hs_m, tp_s, depth_m):
        """Parameters
        ----------
        hs_m
            The height in m.
        tp_s, gone
            The period.
        """

    assert undocumented(function) == {"tp_s", "depth_m", "gone"}


@pytest.mark.filterwarnings("ignore::optim.ResultWarning")
def test_the_examples():
    modules = {sys.modules[value.__module__] for value in public().values()}
    outcomes = [doctest.testmod(module, extraglobs={"optim": optim}) for module in modules]
    assert sum(outcome.attempted for outcome in outcomes) >= 10
    assert sum(outcome.failed for outcome in outcomes) == 0
