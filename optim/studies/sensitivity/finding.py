"""What a sensitivity study found, in words. Every figure here is read from its document."""

from optim.results.documents import SensitivityDocument
from optim.studies.sensitivity.outputs import DESIGN_FIGURES, TOP_TP, symbol
from optim.studies.sensitivity.profiles import RISE

CHOICE_NAMES = {
    "class_width": "the class width",
    "class_statistic": "mean or median",
    "grid_step": "the grid's step",
    "grid_range": "the grid's range",
    "normalization": "the normalisation",
    "kappa_lag": "κ's lag",
    "reference": "the reference family",
    "band": "the data's band",
    "lowest_sea": "the lowest sea fitted",
    "relation_form": "the relation's form",
    "assumed_widths": "the assumed σ",
    "assumed_shape": "the assumed shape",
    "years": "the years of the records",
    "starting_shape": "the reconstruction's starting shape",
}
_UNITS = {TOP_TP: " s", "tp_s": " s", "tm02_s": " s", "peak_density_m2_s_rad": " m²·s/rad"}
_CHOICES_NAMED = 3
_STRONG_CORRELATION = 0.9


def finding(document: SensitivityDocument) -> list[str]:
    """It follows the first free parameter, or Tp where the shape is fixed."""
    output = next(iter(document["free"]), "tp_s")
    if weights_are_idle(document):
        parts = _assumptions(document)
    else:
        parts = [
            _keys(document, output),
            _design(document),
            _choices(document, output),
            _identified(document),
        ]
    failed = "{failed:,} of the {count:,} solves failed; these figures come from the rest."
    caveat = failed.format(**document["solves"]) if document["solves"]["failed"] else ""
    return [part for part in (*parts, caveat) if part]


def weights_are_idle(document: SensitivityDocument) -> bool:
    return document["varies_weights"] and len(document["weighted_terms"]) < 2


def _assumptions(document: SensitivityDocument) -> list[str]:
    """Of many free parameters, no single one describes the shape, so the peak's height stands for it."""
    free, terms = document["free"], document["weighted_terms"]
    outputs = [*(free if len(free) == 1 else []), "peak_density_m2_s_rad", TOP_TP]
    why = f"{terms[0]} is the only term that sets the shape" if terms else "no term moves the shape"
    return [
        *(_choices(document, output) for output in outputs if output in document["own"]),
        _identified(document) if len(free) <= _CHOICES_NAMED else "",
        f"The weights were not varied, because {why if free else 'no shape parameter is free'}. "
        "To study any other key, use --vary.",
    ]


def _value(output: str, *values: float) -> str:
    return " to ".join(f"{value:#.3g}".rstrip(".") for value in values) + _UNITS.get(output, "")


def _subject(document: SensitivityDocument, output: str) -> str:
    if output == TOP_TP:
        return f"Tp at Hs = {document['design_sea']['top_hs_m']:g} m"
    sea = f" at Hs = {document['design_sea']['hs_m']:g} m" if output in DESIGN_FIGURES else ""
    return f"{symbol(output)}{sea}"


def _keys(document: SensitivityDocument, output: str) -> str:
    weights = document["varies_weights"]
    moving = [name for name, swings in document["sweeps"].items() if swings]
    if not moving:
        solved = "that solved " if document["solves"]["failed"] else ""
        return f"No value {solved}of {', '.join(document['varied'])}, taken alone, moves the result."
    if output not in moving or not document["free"]:
        output = max(moving, key=lambda name: _relative_swing(document, name))
    key, ends = max(document["sweeps"][output].items(), key=lambda swing: swing[1][1] - swing[1][0])
    own = f"{_subject(document, output)} is {_value(output, document['own'][output])}"
    sobol = document["sobol"] and document["sobol"]["outputs"].get(output)
    if not sobol:
        span = "{low:g} to {high:g}".format(**document["varied"][key])
        most = ", the most of any key" if len(document["varied"]) > 1 else ""
        return f"{own}. Taking {key} from {span} moves it over {_value(output, *ends)}{most}."
    ranked = sorted(sobol["keys"].items(), key=lambda index: -index[1]["total"])[:2]
    shares = " and ".join(
        f"{key} ({of['total']:.2f} ± {(of['total_high'] - of['total_low']) / 2:.2f})" for key, of in ranked
    )
    spread = "every weight anywhere from half to double" if weights else "every key anywhere in its range"
    return (
        f"{own}. With {spread}, 95 % of the solutions lie from {_value(output, *sobol['central_95'])}. "
        f"The largest total Sobol indices are those of {shares}."
    )


def _relative_swing(document: SensitivityDocument, output: str) -> float:
    widest = max(high - low for low, high in document["sweeps"][output].values())
    return float(widest / (abs(document["own"][output]) or 1.0))


def _design(document: SensitivityDocument) -> str:
    sobol, spans = document["sobol"], []
    for output in DESIGN_FIGURES[:3]:
        ends = [end for swing in document["sweeps"][output].values() for end in swing]
        ends = sobol["outputs"].get(output, {}).get("central_95", []) if sobol else ends
        if ends:
            low, high = (100 * (end / document["own"][output] - 1) for end in (min(ends), max(ends)))
            digits = 1 if high - low > 1 else 2
            spans.append(f"{symbol(output)} by {low:+z.{digits}f} to {high:+z.{digits}f} %".replace("-", "−"))
    return f"At Hs = {document['design_sea']['hs_m']:g} m this changes {', '.join(spans)}." if spans else ""


def _choices(document: SensitivityDocument, output: str) -> str:
    own = document["own"][output]
    reached: dict[str, list[float]] = {}
    for tried in document["choices"]["tried"]:
        if output in tried["outputs"]:
            reached.setdefault(tried["choice"], [own]).append(tried["outputs"][output])
    ranked = sorted(reached.items(), key=lambda choice: min(choice[1]) - max(choice[1]))
    named = [
        (c, values) for c, values in ranked if _value(output, min(values)) != _value(output, max(values))
    ]
    subject = f"{_subject(document, output)} from its {_value(output, own)}"
    if not named:
        return f"No choice of method that was tried moves {subject}." if ranked else ""
    spans = (f"{CHOICE_NAMES[c]} ({_value(output, min(v), max(v))})" for c, v in named[:_CHOICES_NAMED])
    return f"The choices of method that most move {subject}: {'; '.join(spans)}."


def _identified(document: SensitivityDocument) -> str:
    profiles = document["profiles"] or {}
    held = [
        f"{symbol(name)} from {_value(name, of['low'], of['high'])}"
        for name, of in profiles.items()
        if of["identified"]
    ]
    loose = [symbol(name) for name, of in profiles.items() if not of["identified"]]
    text = (
        [f"The objective stays within {100 * RISE:g} % of its least value for {', '.join(held)}."]
        if held
        else []
    )
    text += [f"The objective does not determine {', '.join(loose)}."] if loose else []
    pairs = [
        (r, a, b) for a, row in (document["correlations"] or {}).items() for b, r in row.items() if a < b
    ]
    r, one, other = max(pairs, key=lambda pair: abs(pair[0]), default=(0.0, "", ""))
    if abs(r) >= _STRONG_CORRELATION:
        text.append(f"{symbol(one)} and {symbol(other)} can compensate for each other (correlation {r:.2f}).")
    return " ".join(text)
