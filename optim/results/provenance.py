"""Where a result came from, and the hashes by which an edit shows wherever its files travel."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from optim.core.version import library_versions


def sealed(document: Mapping[str, Any]) -> dict[str, Any]:
    """With the versions that made it, and a hash of its own content."""
    provenance = {**document.get("provenance", {})}
    provenance.setdefault("versions", library_versions())
    return {**document, "provenance": provenance | {"content_sha256": _content_sha256(document)}}


def was_edited(document: Mapping[str, Any]) -> bool:
    """Release 1.0 sealed only `result.json`, which alone has the key `objective`."""
    seal = document.get("provenance", {}).get("content_sha256")
    return "objective" in document if seal is None else seal != _content_sha256(document)


def region_sha256(region: Mapping[str, Any]) -> str:
    """Of the settings, not of the file, so that comments and line endings do not matter."""
    return hashlib.sha256(json.dumps(region, sort_keys=True, default=str).encode()).hexdigest()


def _content_sha256(document: Mapping[str, Any]) -> str:
    """Spacing, the order of keys and 1 for 1.0 do not count. Nor do versions, which `verify` only lists."""
    provenance = document.get("provenance", {})
    provenance = {k: v for k, v in provenance.items() if k not in ("content_sha256", "versions")}
    content = json.loads(json.dumps({**document, "provenance": provenance}), parse_int=float)
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
