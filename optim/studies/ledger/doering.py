"""Doering & Donelan (1991): the joint density of wave heights and periods during shoaling.

Their flume records are not public. What can be computed from the report alone is computed here, and its
findings are tried on another flume in `doering_flume`.
"""

import math
from pathlib import Path

import numpy as np
from scipy.integrate import trapezoid
from scipy.optimize import brentq

from optim.core.spectrum import Spectrum
from optim.core.units import omega_of_period, to_omega
from optim.families.donelan import donelan
from optim.studies.ledger.claim import Basis, Claim, agrees, compare
from optim.studies.ledger.doering_flume import PAPER, flume_claims
from optim.wave_analysis.breaking import wavelength_m
from optim.wave_analysis.joint_density import JointDensity, within_band

_TP_S, _FILTER_HZ = 1.666, 10.0
_SEAS = {"fully developed": 0.83, "strongly forced": 5.0}
_DEPTH_OVER_LENGTH = {0.833: 0.26, 0.535: 0.19, 0.231: 0.11}
_MEASURED_NU = {"fully developed": "0.31, 0.31, 0.39", "strongly forced": "0.26, 0.30, 0.42"}
_PERIODS_LISTED_S = (1.11, 1.25, 1.42, 1.67, 2.0, 2.5)
_COMPUTED: Basis = "computed independently"


def claims(data_dir: Path | None) -> list[Claim]:
    return [*_density(), *_cut_off(), *_depths(), *_experiment(), *_measured(), *flume_claims(data_dir)]


def _target(sea: str) -> Spectrum:
    """The wavemaker's Donelan–Hamilton–Hui spectrum, up to the recording's low-pass filter."""
    omega = to_omega(np.linspace(0.05, _FILTER_HZ, 8000))
    peak = np.array(omega_of_period(_TP_S))
    return Spectrum(omega, donelan(omega, np.array(1.0), peak, inverse_wave_age=_SEAS[sea]))


def _integral(model: JointDensity, longest_tau: float, power: int = 0) -> float:
    """∬ τⁿ·p dR dτ by the trapezoid rule, which uses none of the closed forms."""
    r, tau = np.linspace(0, 6, 601), np.geomspace(0.01, longest_tau, 1500)
    return float(trapezoid(tau ** (power + 1) * trapezoid(model.density(r, tau[:, None]), r), np.log(tau)))


def _density() -> list[Claim]:
    model = JointDensity(0.31)
    area = _integral(model, 1e5)
    as_printed = area / model.normalizer * 2 / (1 + math.hypot(1, model.nu))
    means = [_integral(model, longest, power=1) for longest in (3, 300, 30_000)]
    converges = means[2] - means[1] < 0.01
    return [
        Claim(
            PAPER,
            "The density, with L(ν) as printed, integrates to 1 (ν = 0.31)",
            1.0,
            round(as_printed, 4),
            _COMPUTED,
            "reproduced" if abs(as_printed - 1) <= 0.001 else "misprint",
            "± 0.001",
            "L is printed with (1 + ν²)^(+1/2). The exponent must be −1/2.",
        ),
        compare(PAPER, "With the exponent −1/2 it integrates to 1", 1.0, area, _COMPUTED, within=0.001),
        Claim(
            PAPER,
            "A time average can be taken over all H and T (Figure 7)",
            "finite",
            "∬τ·p is {:.2f}, {:.2f} and {:.2f} up to τ = 3, 300 and 30,000".format(*means),
            _COMPUTED,
            agrees(converges),
            "grows by under 0.01 from τ = 300 to 30,000",
            "The integral diverges, and the report does not say where it stops. seafit stops at τ = 3.",
        ),
    ]


def _cut_off() -> list[Claim]:
    rows = []
    for sea in _SEAS:
        share = within_band(_target(sea), _TP_S).moment(0) / _target(sea).moment(0)
        claim = f"0.5 to 3 fp holds about 99 % of the variance ({sea})"
        note = "Of the target spectrum up to the 10 Hz filter. A flume's own tail may be weaker than f⁻⁴."
        rows.append(compare(PAPER, claim, 0.99, share, _COMPUTED, within=0.01, note=note))
    whole = _target("fully developed")
    to_3, to_6, to_12 = (within_band(whole, _TP_S, (0, cut_off)) for cut_off in (3, 6, 12))
    shares = [to_3.moment(order) / whole.moment(order) for order in range(3)]
    note = "Its value at 3 fp over that at 10 Hz, for the fully developed spectrum."
    rows += [
        compare(
            PAPER, f"m{n} has converged by 3 fp (Figure 1)", 1.0, shares[n], _COMPUTED, within=0.05, note=note
        )
        for n in (0, 1)
    ]
    growth = (to_12.moment(4) - to_6.moment(4)) / (to_6.moment(4) - to_3.moment(4))
    nu_change, epsilon_change = to_6.nu / to_3.nu - 1, _epsilon(to_6) / _epsilon(to_3) - 1
    return [
        *rows,
        _judged(
            "m2 converges more slowly than m0 and m1 (Figure 1)",
            "slower",
            "{:.2f}, {:.2f} and {:.2f} of m0, m1 and m2 by 3 fp".format(*shares),
            shares[2] < min(shares[:2]),
            "m2's share is the least",
        ),
        _judged(
            "m4 grows without limit under an f⁻⁴ tail",
            "no limit",
            f"6 to 12 fp adds {growth:.2f} times what 3 to 6 fp adds",
            growth >= 1,
            "the second octave adds no less than the first",
        ),
        _judged(
            "ν is less sensitive to the cut-off than ε, which needs m4",
            "less sensitive",
            f"from 3 to 6 fp, ν changes by {nu_change:+.0%} and ε by {epsilon_change:+.0%}",
            abs(nu_change) < abs(epsilon_change),
            "the smaller relative change",
            "ε cannot pass 1, which flatters it. The report speaks of the densities built on them.",
        ),
    ]


def _epsilon(spectrum: Spectrum) -> float:
    return math.sqrt(1 - spectrum.moment(2) ** 2 / (spectrum.moment(0) * spectrum.moment(4)))


def _depths() -> list[Claim]:
    rows = []
    for depth_m, printed in _DEPTH_OVER_LENGTH.items():
        period_s = brentq(lambda period, d=depth_m, r=printed: d / wavelength_m(period, d) - r, 0.5, 5)
        ours = depth_m / float(wavelength_m(_TP_S, depth_m))
        note = (
            f"Linear dispersion at Tp = 1.666 s. The printed value belongs to a period of {period_s:.2f} s."
        )
        claim = f"d/L at d = {depth_m} m (Figures 5 and 6)"
        rows.append(compare(PAPER, claim, printed, ours, _COMPUTED, within=0.005, note=note))
    steps = -np.diff(list(_DEPTH_OVER_LENGTH)) / (4 / 40)
    return [
        *rows,
        _judged(
            "The three depths are those of probes 4 m apart on a 1:40 slope",
            "whole probe spacings",
            "{:.2f} and {:.2f} spacings".format(*steps),
            bool((np.abs(steps - steps.round()) <= 0.1).all()),
            "± 0.1 of a whole number",
        ),
    ]


def _experiment() -> list[Claim]:
    periods = len(_PERIODS_LISTED_S)
    listed = "Six periods are listed, from 1.11 to 2.5 s. Five of them, two wave ages and four runs make 40."
    return [
        compare(PAPER, "fp = 0.6 Hz is Tp = 1.67 s", 1.67, 1 / 0.6, _COMPUTED, within=0.005),
        Claim(PAPER, "Five peak periods were run", 5, periods, _COMPUTED, "misprint", "exact", listed),
        Claim(
            PAPER, "Forty realizations in all", 40, periods * 2 * 4, _COMPUTED, "misprint", "exact", listed
        ),
        Claim(
            PAPER,
            "The units of m0, m1 and m2 in the list of figures",
            "m²/Hz, m², Hz·m²",
            "m², Hz·m², Hz²·m²",
            _COMPUTED,
            "misprint",
            note="The caption under Figure 1 has them right. With those moments in Hz, the mean period is "
            "m0/m1; the text's 2π·m0/m1 is for rad/s.",
        ),
    ]


def _measured() -> list[Claim]:
    rows = [
        (
            f"ν at the three depths ({sea})",
            values,
            f"These were measured. The target spectrum has ν = {within_band(_target(sea), _TP_S).nu:.3f}.",
        )
        for sea, values in _MEASURED_NU.items()
    ]
    no_heights = "The report gives no wave heights."
    rows += [
        ("The model's mode lies to the left of the data's, at d = 0.833 m (Figure 3)", "about 10 %", ""),
        (
            "Miche's limit envelops the model's density in the fully developed sea (Figure 5)",
            "yes",
            no_heights,
        ),
        (
            "The model passes Miche's limit in the strongly forced sea at 0.231 m (Figure 6)",
            "yes",
            no_heights,
        ),
        (
            "The model's error in mean-square velocity, run by run (Figure 7)",
            "a plot",
            "No values are printed.",
        ),
        ("Waves in each realization", "about 500", ""),
        ("Reflection from the beach at Tp = 2.5 s", "about 4 %", ""),
        ("Linearity of the probes, r²", "above 0.999", ""),
    ]
    unpublished = "The flume records are not public."
    return [
        Claim(
            PAPER,
            claim,
            value,
            None,
            "taken as published",
            "needs the authors' data",
            note=note or unpublished,
        )
        for claim, value, note in rows
    ]


def _judged(claim: str, published: str, ours: str, holds: bool, tolerance: str, note: str = "") -> Claim:
    return Claim(PAPER, claim, published, ours, _COMPUTED, agrees(holds), tolerance, note)
