"""Telling a damaged or edited `result.json`: the parts that seafit acts on, and a hash of its content."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any, Literal

from pydantic import BaseModel

from optim.core.errors import Notice
from optim.problem.laws import PredictorName
from optim.region.schema import Number, Positive


class _Spectrum(BaseModel):
    family: str
    normalization: str | None
    band_hz: tuple[Number, Positive] | None
    basis: str
    fitted_hs_m: tuple[Number, Number] | None


class _Predictor(BaseModel):
    slope: Number
    median: Positive
    min: Positive
    max: Positive


class _Law(BaseModel):
    min: Number
    max: Number
    intercept: Number
    predictors: dict[PredictorName, _Predictor]


class _Relation(BaseModel):
    form: str
    coefficients: dict[str, Number]


class _Plugin(BaseModel):
    kind: Literal["family", "relation", "term"]
    name: str


class _File(BaseModel):
    name: str
    sha256: str


class _Provenance(BaseModel):
    versions: dict[str, str]
    plugins: list[_Plugin]
    data: list[_File]


class StoredResult(BaseModel):
    format: Literal[1]
    status: str
    title: str
    valid_hs_m: tuple[Positive, Positive]
    spectrum: _Spectrum
    parameters: dict[str, Number]
    laws: dict[str, _Law]
    relation: _Relation
    warnings: list[Notice]
    tables: list[str]
    provenance: _Provenance


def sealed(document: dict[str, Any]) -> dict[str, Any]:
    """With a hash of its own content, by which an edit shows wherever the file travels."""
    return document | {"provenance": document["provenance"] | {"content_sha256": _content_sha256(document)}}


def was_edited(document: Mapping[str, Any]) -> bool:
    return bool(document["provenance"].get("content_sha256") != _content_sha256(document))


def _content_sha256(document: Mapping[str, Any]) -> str:
    """Spacing, the order of keys and 1 for 1.0 do not count. Nor do versions, which `verify` only lists."""
    provenance = {k: v for k, v in document["provenance"].items() if k not in ("content_sha256", "versions")}
    content = json.loads(json.dumps({**document, "provenance": provenance}), parse_int=float)
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
