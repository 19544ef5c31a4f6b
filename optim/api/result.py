"""What `optim.run` returns and `optim.load` opens."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from optim.api.sampling import asked_omega_rad_s, warn_caller
from optim.core.sea_state import SeaState
from optim.core.spectrum import Spectrum
from optim.problem.model import SpectrumModel
from optim.region.regional_spectrum import RegionalSpectrum, result_spectrum
from optim.report.page import render
from optim.report.run.page import run_page
from optim.results.kinds import RUN
from optim.results.stored import Files
from optim.studies.stored import StoredRun

if TYPE_CHECKING:
    from optim.api.waves import DesignWaves


@dataclass(frozen=True, eq=False, repr=False)
class Result(StoredRun):
    """A sea's spectrum. `document` is its `result.json`, and `tables` are its CSV files as DataFrames."""

    kind = RUN

    @cached_property
    def regional(self) -> RegionalSpectrum:
        """Built on first use, so that a folder whose plug-in is missing still opens."""
        return result_spectrum(self.document)

    @property
    def model(self) -> SpectrumModel:
        return self.regional.model

    @property
    def parameters(self) -> dict[str, float]:
        """The shape's parameters. One that varies is given at the median sea state."""
        return dict(self.document["parameters"])

    @property
    def derived(self) -> dict[str, float]:
        return dict(self.document["derived"])

    @property
    def coefficients(self) -> dict[str, float]:
        """Those of the relation between Hs and the peak frequency."""
        return dict(self.document["relation"]["coefficients"])

    @property
    def valid_hs_m(self) -> tuple[float, float]:
        low_m, high_m = self.document["valid_hs_m"]
        return low_m, high_m

    def sea_state(self, hs_m: float, tp_s: float | None = None) -> SeaState:
        """The spectrum as a continuous curve, with its `tp_s` and any `notices` about it."""
        return self.regional.sea_state(hs_m, tp_s)

    def spectrum(
        self,
        hs_m: ArrayLike,
        tp_s: ArrayLike | None = None,
        *,
        freq_hz: ArrayLike | None = None,
        omega_rad_s: ArrayLike | None = None,
    ) -> Spectrum:
        """The spectrum of one sea state, or with arrays a row for each. Without `tp_s`, the relation gives it.

        Issues one `ResultWarning` for each kind of concern, such as an Hs outside the fitted range.
        """
        spectrum, notices = self.regional.spectrum(hs_m, tp_s, asked_omega_rad_s(freq_hz, omega_rad_s))
        warn_caller(notices)
        return spectrum

    def export(
        self,
        path: str | Path,
        hs_m: float,
        tp_s: float | None = None,
        *,
        format: str | None = None,
        **options: Any,
    ) -> None:
        """Write one sea state for another program. `format` and `options` are as in `seafit spectrum`."""
        from optim.exports import export, format_for, write_export

        exported = export(self.sea_state(hs_m, tp_s), format or format_for(Path(path)) or "csv", **options)
        write_export(exported, Path(path))
        warn_caller(exported.notices)

    def waves(self, hs_m: float, tp_s: float | None = None, **options: Any) -> "DesignWaves":
        """The individual waves of one sea state. `options`: `duration_s`, `depth_m`, `rate_hz`, `seed`."""
        from optim.api.waves import design_waves

        return design_waves(self.sea_state(hs_m, tp_s), **options)

    def report_files(self) -> Files:
        return render(run_page(self))

    def __getstate__(self) -> dict[str, Any]:
        """The model holds its plug-ins' functions, which may not pickle."""
        return {name: value for name, value in vars(self).items() if name != "regional"}

    def __repr__(self) -> str:
        values = ", ".join(
            f"{name}={value:.4g}" for name, value in (self.parameters | self.coefficients).items()
        )
        return f"<Result {self.document['name']!r}: {self.status}; {values}; {len(self.warnings)} warnings>"
