"""Quality control and selection. Every row that comes in is counted: as used, or under one reason."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from optim.core.errors import InputError
from optim.core.records import Account, Records
from optim.core.units import Array
from optim.readers.options import ReadOptions
from optim.readers.records import quality
from optim.readers.records.origins import by_source
from optim.readers.records.periods import note_periods, of_one_kind, warn_of_impossible
from optim.readers.records.repeats import Repeats
from optim.readers.records.rows import Rows, named_by_position
from optim.readers.selection import Selection

_MOST_STEEP = 0.2
_FIXES = {
    "missing": "check that Hs and Tp hold values in their units (a workbook's formulas have none until saved)",
    "land_or_ice": "choose a place at sea",
    "flagged": "--ignore-flags keeps flagged rows",
    "impossible": "check the columns, and their units (--hs-unit, --tp-unit)",
    "outside_area": "widen --latitude-deg and --longitude-deg",
    "outside_time_range": "widen --time-range",
    "undated": "--time-range needs dates: see --time-column and --date-order",
}


class Screen:
    """Lets the usable, selected, unrepeated rows through, for all the files of one reading."""

    def __init__(self, options: ReadOptions, account: Account) -> None:
        self._selection, self._account = Selection(options), account
        self._repeats = Repeats(account)
        self._compared: Counter[str] = Counter()
        self._disordered: Counter[str] = Counter()
        self._possible: Counter[str] = Counter()
        self._impossible: Counter[str] = Counter()
        self._steep: Counter[str] = Counter()
        self._used = 0.0

    def admit(self, rows: Rows) -> Iterator[Records]:
        """The usable rows, in chunks of one source of periods each."""
        account, records, provider = self._account, rows.records, rows.provider.name
        account.provider = provider if not self._possible or account.provider == provider else None
        verdict = quality.verdicts(records.hs_m, records.tp_s, rows.flagged)
        self._possible[rows.where] += int((verdict == quality.USABLE).sum())
        self._impossible[rows.where] += int((verdict == quality.IMPOSSIBLE).sum())
        self._steep[rows.where] += quality.count_steep(records.hs_m, records.tp_s, verdict)
        faults = {**self._unselected(records, rows.where), **rows.faults}
        faults |= {reason: verdict == code for code, reason in enumerate(quality.REASONS) if reason}
        keep = self._count_out(records, faults)
        stamp = records.time if rows.stamp is None else rows.stamp
        records, stamp = records.select(keep), None if stamp is None else stamp[keep]
        if rows.sites_by_position:
            records = named_by_position(records)
        faults = self._other_sites(records, rows.where) if rows.sites_by_position else {}
        if stamp is not None and len(stamp):
            faults["repeated"] = self._repeats.find(records, stamp, rows.where)
        records = records.select(self._count_out(records, faults))
        self._used += len(records.hs_m) if records.weight is None else records.weight.sum()
        self._account.count = round(self._used)
        if records.impossible_periods is not None:
            self._compared[rows.where] += len(records.hs_m)
            self._disordered[rows.where] += int(records.impossible_periods.sum())
        for chunk in by_source(records, provider) if len(records.hs_m) else ():
            yield self._with_periods_noted(chunk, rows.where)

    def finish(self, where: str) -> None:
        """Refuse, or warn of, what only the whole reading shows."""
        self._selection.check_sites(where)
        if not self._used:
            dropped = self._account.dropped
            reasons = ", ".join(f"{rows:,} {reason}" for reason, rows in dropped.most_common())
            fixes = "; ".join(fix for reason, fix in _FIXES.items() if reason in dropped)
            found = f"Rows dropped: {reasons}" if reasons else "There are no rows of data"
            raise InputError(f"{where}: no usable records. {found}. To fix it: {fixes or 'check the file'}.")
        for file, impossible in self._impossible.items():
            share = impossible / max(impossible + self._possible[file], 1)
            message = (
                f"{file}: {impossible:,} records ({share:.0%}) are physically impossible sea states: "
                f"negative, higher than {quality.MAX_HS_M:g} m, longer than {quality.MAX_TP_S:g} s, or so "
                f"steep that the waves would break. Please {_FIXES['impossible']}."
            )
            if share > 0.5 and impossible >= 10:
                raise InputError(message)
            if share > 0.01:
                self._account.warn("impossible_values", message)
            elif not impossible + self._possible[file]:
                self._account.warn("no_records", f"{file}: none of its rows has a usable Hs and Tp.")
        for file, compared in self._compared.items():
            warn_of_impossible(self._account, file, self._disordered[file], compared)
        for file, steep in self._steep.items():
            if steep >= 10 and (share := steep / self._possible[file]) > _MOST_STEEP:
                self._account.warn(
                    "steep_seas",
                    f"{file}: {share:.0%} of its records are steeper than real storm seas. The cause may "
                    f"be heights in feet, or a mean period in place of Tp. Please {_FIXES['impossible']}.",
                )

    def _count_out(self, records: Records, faults: dict[str, Array]) -> Array:
        """Count each row under the first reason that applies, and say which rows are left."""
        keep = np.ones(len(records.hs_m), dtype=bool)
        for reason, marked in faults.items():
            lost = keep & marked
            self._account.drop(
                reason, round(lost.sum() if records.weight is None else records.weight[lost].sum())
            )
            keep &= ~marked
        return keep

    def _unselected(self, records: Records, where: str) -> dict[str, Array]:
        named = records.site is not None or records.latitude_deg is None  # else named later, by position
        return {
            **(self._other_sites(records, where) if named else {}),
            **self._selection.other_places(records.latitude_deg, records.longitude_deg, where),
            **self._selection.other_times(records.time, where),
        }

    def _other_sites(self, records: Records, where: str) -> dict[str, Array]:
        return self._selection.other_sites(records.site_names, records.site, where)

    def _with_periods_noted(self, chunk: Records, where: str) -> Records:
        records = of_one_kind(chunk, self._account)
        if chunk.mean_period_s is not None and chunk.source.kind is None and records.source.kind:
            self._account.warn(
                "mixed_mean_periods",
                f"{where}: its mean period was not used: its name does not say which kind it is, and an earlier "
                "file's does. Name the column Tm02, Tm01 or Te.",
            )
        periods = [(records.source.kind, records.mean_period_s), *records.periods_s.items()]
        counts = {kind: int(np.isfinite(values).sum()) for kind, values in periods if values is not None}
        note_periods(self._account, records.source, counts, records.mean_period_s is not None)
        return records
