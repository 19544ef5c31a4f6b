"""The sections of a run's report. Each is built from the result's document and tables alone."""

from functools import partial

import pandas as pd

from optim.core.errors import Notice, counted
from optim.core.spectrum import PERIOD_NAMES
from optim.report.page import Block, Figure, Page, Section, Table
from optim.report.run import relation_figures, shape_figures
from optim.report.run.lead import label, lead
from optim.report.run.leaderboard import leaderboard_section
from optim.studies.stored import StoredRun

_HEADINGS = {
    "hs_m": "Hs (m)",
    "tp_s": "Tp (s)",
    "tp_low_s": "Tp, low",
    "tp_high_s": "Tp, high",
    "peak_density_m2_hz": "Peak (m²/Hz)",
    "peak_density_low_m2_hz": "Peak, low",
    "peak_density_high_m2_hz": "Peak, high",
    "hm0_m": "Hm0 (m)",
    "tm02_s": "Tm02 (s)",
    "kappa": "κ",
    "count": "Records",
    "omega_peak_rad_s": "ωm (rad/s)",
    "curve_rad_s": "Curve (rad/s)",
    "tp_5_s": "Tp, 5 % (s)",
    "tp_50_s": "Tp, 50 % (s)",
    "tp_95_s": "Tp, 95 % (s)",
    "mean_period_s": "Mean period (s)",
    "form": "Form",
    "coefficients": "Coefficients",
    "class_rmse_rad_s": "Class RMSE (rad/s)",
    "held_out_rmse_rad_s": "Held out (rad/s)",
    "record_r2": "Record R²",
    "verdict": "Verdict",
    "band_to_hz": "Band ends at (Hz)",
    "gamma": "γ",
}


def run_page(result: StoredRun) -> Page:
    document = result.document
    sections = [
        Section("Design values", _design(result)),
        Section("Peak period", _relation(result)),
        Section("Shape", _shape(result)),
        leaderboard_section(result),
        Section("Strata", _strata(result)),
        Section("Objective and search", _objective(result)),
        Section("Data and provenance", _provenance(result)),
    ]
    warnings = [Notice(**warning) for warning in document["warnings"]]
    return Page(document["title"], lead(result), warnings, sections, document["source"])


def _table(result: StoredRun, name: str, caption: str) -> list[Block]:
    if name not in result.tables:
        return []
    rows = result.tables[name].dropna(axis=1, how="all").rename(columns=_HEADINGS)
    return [Table(rows, f"{caption} Data: {name}.csv.")]


def _design(result: StoredRun) -> list[Block]:
    bands = (
        " Low and high are the ends of the 95 % interval." if "tp_low_s" in result.tables["design"] else ""
    )
    over = (
        "its band" if result.document["spectrum"]["band_hz"] else "all frequencies, which a buoy does not see"
    )
    rows = result.tables["spectra"]
    caption = "The spectrum at several heights" + (
        ", against the reference." if "reference_m2_s_rad" in rows else "."
    )
    return [
        *_table(
            result,
            "design",
            f"The mean sea state at each height, and what its spectrum integrates to over {over}. "
            f"κ measures how narrow it is, and so how much the waves group.{bands}",
        ),
        Figure(
            "spectra", caption, rows, shape_figures.spectra, (7.5, 2.7 * ((rows["hs_m"].nunique() + 1) // 2))
        ),
    ]


def _relation(result: StoredRun) -> list[Block]:
    relation, tables = result.document["relation"], result.tables
    draw = partial(relation_figures.relation, records=tables.get("records"), classes=tables.get("classes"))
    if "classes" not in tables:
        caption = "The relation as given, beside the published curves. There are no records to draw."
        return [Figure("relation", caption, tables["relation"], draw, (7.5, 3.6))]
    curves = {"This result": relation} | {
        f"{k.title()}, as published": v for k, v in relation["published"].items()
    }
    scores = pd.DataFrame(
        {"Curve": name} | {_HEADINGS[key]: score[key] for key in ("class_rmse_rad_s", "record_r2")}
        for name, score in curves.items()
    )
    beyond, reason = result.document["data"]["records_beyond_classes"], relation["not_held_out_because"]
    caption = "Every record (records.csv), the class means and the curves, as peak frequency and as period."
    if beyond:
        caption += (
            f" The curve is dotted above the last fitted class, where there lie {counted(beyond, 'record')}."
        )
    ranking = (
        f"No months were held out, because {reason}." if reason else "Held out: five folds of whole months."
    )
    return [
        Figure("relation", caption, tables["relation"], draw, (7.5, 7.0)),
        Table(scores, "How the curves fit these records. Class RMSE counts each class once."),
        *_table(result, "relation_forms", f"Each form fitted to the same classes. {ranking}"),
        *_table(
            result,
            "classes",
            "The classes. Single seas spread widely about the curve: check 5 to 95 % of Tp.",
        ),
    ]


def _shape(result: StoredRun) -> list[Block]:
    tables, blocks = result.tables, list[Block]()
    if "reference_with_new_relation" in tables:
        caption = "Why a new shape is needed: the reference's own formula, given this region's relation."
        draw = partial(shape_figures.spectra, names=("With this relation", "With its own"))
        name = "reference_with_new_relation"
        blocks.append(Figure(name, caption, tables[name], draw, (7.5, 3.0)))
    if "gamma_by_class" in tables:
        periods = result.document["periods"]
        name = PERIOD_NAMES[periods["kind"]]
        caption = f"The γ of a plain JONSWAP that gives each class its measured {name}. Below 1, none fits."
        draw = partial(shape_figures.gamma_by_class, overall=periods["gamma"], period_name=name)
        blocks.append(Figure("gamma_by_class", caption, tables["gamma_by_class"], draw, (7.5, 3.4)))
        band = f"{'assumed' if periods['band_assumed'] else 'known'} to end at {periods['band_hz'][1]:g} Hz"
        blocks += _table(
            result, "gamma_by_band", f"One γ for all classes, by the band behind {name}, which is {band}."
        )
    if "laws" in tables:
        rows = (tables["laws"].groupby(["parameter", "predictor"]).ngroups + 3) // 4
        caption = "How each parameter varies over the range that was fitted."
        blocks.append(Figure("laws", caption, tables["laws"], shape_figures.laws, (7.5, 0.6 + 1.9 * rows)))
    return blocks


def _strata(result: StoredRun) -> list[Block]:
    strata = result.document.get("strata")
    if not strata:
        return []
    results = pd.DataFrame(
        {strata["by"].title(): name, "Records": part["count"], "Status": part["status"].replace("_", " ")}
        | ({"Hs (m)": "{:.2g} to {:.2g}".format(*part["valid_hs_m"])} if "valid_hs_m" in part else {})
        | part.get("coefficients", {})
        | {label(k): v for k, v in part.get("parameters", {}).items()}
        | ({"Shape": "assumed" if part["shape_assumed"] else "fitted"} if "shape_assumed" in part else {})
        for name, part in strata["results"].items()
    )
    differences = pd.DataFrame(
        {
            "Quantity": _HEADINGS.get(d["quantity"], d["quantity"]),
            "Higher in": d["higher"],
            "Than in": d["lower"],
        }
        | {"By up to": d["by_up_to"], "At Hs (m)": ", ".join(f"{hs_m:g}" for hs_m in d["at_hs_m"]) or None}
        for d in strata["differences"]
    )
    rows = result.tables["strata"]
    judged = (
        "No difference exceeds the intervals." if rows["low"].notna().any() else "There are no intervals."
    )
    caption = "These differences exceed the intervals: the two 95 % intervals do not overlap. No other does."
    figure = Figure("strata", f"The same run for each {strata['by']}.", rows, relation_figures.strata)
    return [
        Table(results),
        *([figure] if len(rows) else []),
        Table(differences, caption) if len(differences) else judged,
    ]


def _objective(result: StoredRun) -> list[Block]:
    objective, search, tables = result.document["objective"], result.document["search"], result.tables
    blocks = list[Block]()
    if objective["terms"]:
        terms = pd.DataFrame(
            {
                "Term": name,
                "Weight": t["weight"],
                "Sum of squares": t["sum_of_squares"],
                "Share (%)": 100 * t["share"],
            }
            for name, t in objective["terms"].items()
        )
        shares = {name: term["share"] for name, term in objective["terms"].items()}
        caption = (
            "Each term's residual over Hs (the root of summed squares where it has many), and its share."
        )
        draw = partial(shape_figures.residuals, shares=shares, scale=objective["scale"])
        size_in = (7.5, 2.4 * ((len(shares) + 3) // 3))
        blocks += [
            Table(terms, f"The objective is {objective['total']:.6g}, on the {objective['scale']} scale."),
            Figure("residuals", caption, tables["residuals"], draw, size_in),
        ]
    if search["starts"] > 1:
        blocks.append(
            f"{search['agreed']} of {search['starts']} starts reached the best optimum (starts.csv)."
        )
    if search["rivals"]:
        rivals = pd.DataFrame(
            {"Objective": rival["total"]} | rival["parameters"] for rival in search["rivals"]
        )
        blocks.append(Table(rivals, "The other optima that were found."))
    if "search" in tables:
        caption = (
            f"The {search['trials']} trials of the {search['sampler']} search, and where least squares ended."
        )
        draw = partial(shape_figures.search, polished=objective["total"])
        blocks.append(Figure("search", caption, tables["search"], draw, (7.5, 3.2)))
    return blocks


def _provenance(result: StoredRun) -> list[Block]:
    data, provenance = result.document["data"], result.document["provenance"]
    versions = ", ".join(f"{name} {version}" for name, version in provenance["versions"].items())
    plugins = "".join(f" It needs the plug-in {p['kind']} {p['name']}." for p in provenance["plugins"])
    blocks: list[Block] = [
        f"Seed {provenance['seed']}; {versions}. To run this again and compare: seafit verify FOLDER.{plugins}"
    ]
    if not data:
        return blocks
    rows = [("used", data["count"]), *((f"dropped: {why}", count) for why, count in data["dropped"].items())]
    files = pd.DataFrame(
        {"File": file["name"], "SHA-256": file["sha256"][:16] + "…"} for file in provenance["data"]
    )
    columns = [Table(pd.DataFrame(data["columns"]).rename(columns=str.title))] if data["columns"] else []
    provider = f"From {data['provider']}." if data["provider"] else ""
    return [*blocks, Table(pd.DataFrame(rows, columns=["Rows", "Count"]), provider), *columns, Table(files)]
