"""What `optim.run` returns and `optim.load` opens."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from optim.api.sampling import asked_omega_rad_s, warn_caller
from optim.api.sea_states import curve_of, spectra_of
from optim.core.arguments import check_arguments
from optim.core.sea_state import SeaState
from optim.core.spectrum import Spectrum
from optim.problem.model import SpectrumModel
from optim.region.regional_spectrum import RegionalSpectrum, result_spectrum
from optim.region.strata import in_stratum
from optim.report.page import render
from optim.report.run.page import run_page
from optim.results.kinds import RUN
from optim.results.stored import Files
from optim.studies.stored import StoredRun

if TYPE_CHECKING:
    from optim.api.cases import Cases
    from optim.api.waves import DesignWaves
    from optim.exports import Export
    from optim.readers.reading import Data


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
        return dict(self.document.get("derived", {}))

    @property
    def coefficients(self) -> dict[str, float]:
        """Those of the relation between Hs and the peak frequency."""
        return dict(self.document["relation"]["coefficients"])

    @property
    def valid_hs_m(self) -> tuple[float, float]:
        low_m, high_m = self.document["valid_hs_m"]
        return low_m, high_m

    def sea_state(
        self,
        hs_m: float,
        tp_s: float | None = None,
        *,
        tm02_s: float | None = None,
        te_s: float | None = None,
        depth_m: float | None = None,
        stratum: str | None = None,
    ) -> SeaState:
        """As `spectrum`, but a continuous curve, with its `tp_s` and any `notices` about it."""
        return curve_of(self._of(stratum), hs_m, tp_s, tm02_s=tm02_s, te_s=te_s, depth_m=depth_m)

    def spectrum(
        self,
        hs_m: ArrayLike,
        tp_s: ArrayLike | None = None,
        *,
        tm02_s: ArrayLike | None = None,
        te_s: ArrayLike | None = None,
        depth_m: ArrayLike | None = None,
        stratum: str | None = None,
        freq_hz: ArrayLike | None = None,
        omega_rad_s: ArrayLike | None = None,
    ) -> Spectrum:
        """The spectrum of one sea state, or with arrays a row for each.

        In place of `tp_s`, give the zero-crossing period `tm02_s` or the energy period `te_s`. With no period,
        the relation gives Tp. With Tp and mean periods, the spectrum is reconstructed to have them all.
        `depth_m` warns of breaking. `stratum` names a season, sector or site.
        Issues one `ResultWarning` for each kind of concern, such as an Hs outside the fitted range.
        """
        omega = asked_omega_rad_s(freq_hz, omega_rad_s)
        further = {"tm02_s": tm02_s, "te_s": te_s, "depth_m": depth_m}
        spectrum, notices = spectra_of(self._of(stratum), hs_m, tp_s, omega, **further)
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
    ) -> "Export":
        """Write one sea state for another program. `format` and `options` are as in `seafit spectrum`.

        What it returns has the file's `hm0_m`, and the `settings` that OpenFAST or SWAN needs.
        """
        from optim.exports import export, format_for

        check_arguments(path=path)
        sea_state, path = self.sea_state(hs_m, tp_s, **_of_the_sea(options)), Path(path)
        exported = export(sea_state, format or format_for(path) or "csv", path.suffix, **options)
        exported.save(path)
        warn_caller(exported.notices)
        return exported

    def cases(
        self,
        table: "Data | None" = None,
        *,
        format: str = "csv",
        out: str | Path | None = None,
        stratum: str | None = None,
        **options: Any,
    ) -> "Cases":
        """A file for each sea state of `table`, a path or a DataFrame; by default, of its own scatter diagram.

        `options` are the flags of `seafit cases`, such as `hs_step_m`, `depth_m` and `spread_deg`. Nothing is
        written unless `out` is given, or `save` is called on what it returns.
        """
        from optim.api.cases import cases_of

        made = cases_of(self._of(stratum), self, table, format=format, **options)
        if out is not None:
            made.save(out)
        warn_caller(made.warnings)
        return made

    def waves(self, hs_m: float, tp_s: float | None = None, **options: Any) -> "DesignWaves":
        """The individual waves of one sea state. `options`: `duration_s`, `rate_hz`, `seed`, and `sea_state`'s."""
        from optim.api.waves import design_waves

        return design_waves(self.sea_state(hs_m, tp_s, **_of_the_sea(options)), **options)

    def _of(self, stratum: str | None) -> RegionalSpectrum:
        return in_stratum(self.regional, self.document, stratum)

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


def _of_the_sea(options: dict[str, Any]) -> dict[str, Any]:
    """Takes out of `options` those that say which sea state is meant."""
    return {name: options.pop(name, None) for name in ("tm02_s", "te_s", "depth_m", "stratum")}
