"""Quality control and selection. Every row that comes in is counted: as used, or under one reason."""

from collections import Counter
from dataclasses import replace

import numpy as np

from optim.core.errors import InputError
from optim.core.records import Account, Records
from optim.core.units import Array
from optim.readers.options import ReadOptions
from optim.readers.records import quality
from optim.readers.records.repeats import Repeats
from optim.readers.records.rows import Rows, named_by_position, select
from optim.readers.selection import Selection

_MOST_STEEP = 0.2
_MENDS = {
    "missing": "check that Hs and Tp hold values (formulas have none until a spreadsheet saves them)",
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
        self._has_period = False
        self._possible: Counter[str] = Counter()
        self._impossible: Counter[str] = Counter()
        self._steep: Counter[str] = Counter()
        self._used = 0.0

    def admit(self, rows: Rows) -> Records:
        records = self._with_one_kind_of_period(rows)
        verdict = quality.verdicts(records.hs_m, records.tp_s, rows.flagged)
        self._possible[rows.where] += int((verdict == quality.USABLE).sum())
        self._impossible[rows.where] += int((verdict == quality.IMPOSSIBLE).sum())
        self._steep[rows.where] += quality.count_steep(records.hs_m, records.tp_s, verdict)
        faults = {**self._unselected(records, rows.where), **rows.faults}
        faults |= {reason: verdict == code for code, reason in enumerate(quality.REASONS) if reason}
        keep = self._count_out(records, faults)
        stamp = records.time if rows.stamp is None else rows.stamp
        records, stamp = select(records, keep), None if stamp is None else stamp[keep]
        if rows.sites_by_position:
            records = named_by_position(records)
        faults = self._other_sites(records, rows.where) if rows.sites_by_position else {}
        if stamp is not None and len(stamp):
            faults["repeated"] = self._repeats.find(records, stamp, rows.where)
        records = select(records, self._count_out(records, faults))
        self._used += len(records.hs_m) if records.weight is None else records.weight.sum()
        self._account.count = round(self._used)
        return records

    def finish(self, where: str) -> None:
        """Refuse, or warn of, what only the whole reading shows."""
        self._selection.check_sites(where)
        if not self._used:
            dropped = self._account.dropped
            reasons = ", ".join(f"{rows:,} {reason}" for reason, rows in dropped.most_common())
            mends = "; ".join(mend for reason, mend in _MENDS.items() if reason in dropped)
            found = f"Rows dropped: {reasons}" if reasons else "There are no rows of data"
            raise InputError(f"{where}: no usable records. {found}. To mend it: {mends or 'check the file'}.")
        for file, impossible in self._impossible.items():
            share = impossible / max(impossible + self._possible[file], 1)
            message = (
                f"{file}: {impossible:,} records ({share:.0%}) are impossible seas: negative, higher than "
                f"{quality.MAX_HS_M:g} m, longer than {quality.MAX_TP_S:g} s, or too steep to stand. "
                f"Please {_MENDS['impossible']}."
            )
            if share > 0.5 and impossible >= 10:
                raise InputError(message)
            if share > 0.01:
                self._account.warn("impossible_values", message)
            elif not impossible + self._possible[file]:
                self._account.warn("no_records", f"{file}: none of its rows has a usable Hs and Tp.")
        for file, steep in self._steep.items():
            if steep >= 10 and (share := steep / self._possible[file]) > _MOST_STEEP:
                self._account.warn(
                    "steep_seas",
                    f"{file}: {share:.0%} of its records are steeper than storm seas get. Heights in feet, or "
                    f"a mean period in place of Tp, would do that. Please {_MENDS['impossible']}.",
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

    def _with_one_kind_of_period(self, rows: Rows) -> Records:
        """Keep the account's provider, kind of mean period and band true of every record."""
        account, provider, records = self._account, rows.provider, rows.records
        has_period = records.mean_period_s is not None
        first = not (self._possible or self._impossible)
        account.provider = provider.name if first or account.provider == provider.name else None
        if has_period and not self._has_period:
            self._has_period = True
            account.mean_period_kind, account.band_hz = provider.period_kind, provider.band_hz
        elif has_period and provider.period_kind != account.mean_period_kind:
            account.warn(
                "mixed_mean_periods",
                f"{rows.where}: its mean period was not used: the first file's is of another kind.",
            )
            return replace(records, mean_period_s=None)
        elif has_period and provider.band_hz != account.band_hz:
            account.band_hz = None
        return records
