"""The one objective: Σ weight·Σ residual² over the terms."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from optim.core.errors import InputError
from optim.core.units import Array
from optim.plugins.contracts import Plugin, Term
from optim.plugins.evidence import Evidence
from optim.plugins.inputs import Inputs, Prepared
from optim.plugins.registry import is_shipped
from optim.problem.model import SpectrumModel
from optim.problem.space import ParameterSpace


@dataclass(frozen=True, eq=False)
class Objective:
    """`template` is the model whose values the space supplies. A term may have a weight of zero.

    `evidence` is what all terms share, and `term_evidence` is the same with each term's settings.
    """

    space: ParameterSpace
    template: SpectrumModel
    evidence: Evidence
    terms: Mapping[str, Term]
    weights: Mapping[str, float]
    term_evidence: Mapping[str, Evidence]

    @property
    def active(self) -> list[str]:
        return [name for name in self.terms if self.weights[name] > 0]

    @property
    def fitting(self) -> list[str]:
        """The active terms, if there is anything for them to set."""
        return self.active if self.space.coordinates else []

    @property
    def over_records(self) -> list[str]:
        """The active terms whose rows are records in blocks of time, or pool such records."""
        return [name for name in self.active if self.prepared(name)[0].in_blocks]

    @cached_property
    def _blocks(self) -> dict[str, Array | None]:
        return {name: self.prepared(name)[0].blocks for name in self.terms}

    def prepared(self, *names: str) -> list[Prepared]:
        """What these terms read, the most direct evidence first. That of one term describes its rows."""
        parts = []
        for name in names:
            term, evidence = self.terms[name], self.term_evidence[name]
            with plugin_errors(term):
                parts += [evidence.prepared()] if term.prepare else []
            parts += map(evidence.prepared, term.needs or ("grid",))
        return sorted(dict.fromkeys(parts), key=lambda part: part.rank)

    def resampled(self, inputs: Inputs) -> "Objective":
        own = {name: evidence.resampled(inputs) for name, evidence in self.term_evidence.items()}
        return replace(self, evidence=self.evidence.resampled(inputs), term_evidence=own)

    def model(self, x: Array) -> SpectrumModel:
        return replace(self.template, values=self.space.values(x))

    def term_residuals(self, x: Array, names: list[str] | None = None) -> dict[str, Array]:
        """Unweighted, for these terms or for all. Terms over records are scaled to average them."""
        candidate = self.model(x).on(self.evidence.grid)
        residuals = {}
        for name in self.terms if names is None else names:
            term, blocks = self.terms[name], self._blocks[name]
            with np.errstate(all="ignore"), plugin_errors(term, self.template.family):
                values = np.atleast_1d(np.asarray(term.residuals(candidate, self.term_evidence[name]), float))
                if blocks is not None and len(values) != len(blocks):
                    raise ValueError("a term that needs spectra must return a row for each record")
            residuals[name] = values if blocks is None else values / np.sqrt(len(values))
        return residuals

    def sums_of_squares(self, x: Array) -> dict[str, float]:
        return {name: float(np.vdot(r, r)) for name, r in self.term_residuals(x).items()}

    def residuals(self, x: Array) -> Array:
        """The weighted stack that least squares takes."""
        parts = self.term_residuals(x, self.active)
        stack = [np.sqrt(self.weights[name]) * values.ravel() for name, values in parts.items()]
        return stack[0] if len(stack) == 1 else np.concatenate([np.empty(0), *stack])

    def total(self, x: Array) -> float:
        residuals = self.residuals(x)
        return float(residuals @ residuals)


@contextmanager
def plugin_errors(*plugins: Plugin) -> Iterator[None]:
    """Turn an exception in a user's plug-in into an error that names it. seafit's own are not hidden."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        theirs = " or ".join(repr(plugin.name) for plugin in plugins if not is_shipped(plugin))
        if not theirs:
            raise
        raise InputError(
            f"The plug-in {theirs} failed: {type(error).__name__}: {error}. "
            "Check that its function takes the declared parameters and broadcasts over arrays."
        ) from error
