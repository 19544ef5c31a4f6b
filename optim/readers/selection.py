"""The sites, the box and the time range that the user asked for."""

from collections.abc import Sequence

import numpy as np

from optim.core.errors import InputError, unknown_name
from optim.core.units import Array
from optim.readers.options import ReadOptions
from optim.readers.times import time_limits


def within_area(latitude_deg: Array | None, longitude_deg: Array | None, options: ReadOptions) -> Array:
    """Which positions are in the box. It runs east from WEST, so it may cross the date line."""
    inside: Array = np.array(True)
    slack = 1e-4  # coordinates are often in single precision
    if options.latitude_deg and latitude_deg is not None:
        south, north = options.latitude_deg
        inside = inside & (latitude_deg >= south - slack) & (latitude_deg <= north + slack)
    if options.longitude_deg and longitude_deg is not None:
        west, east = options.longitude_deg
        span = east - west if east >= west else (east - west) % 360
        inside = inside & ((longitude_deg - west + slack) % 360 <= span + 2 * slack)
    return inside


class Selection:
    """Marks the rows that were not asked for, under each reason for dropping them."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._limits = time_limits(options.time_range) if options.time_range else None
        self._sites: set[str] = set()

    def other_sites(self, names: Sequence[str], codes: Array | None, where: str) -> dict[str, Array]:
        """The rows are at the sites `names[codes]`."""
        if not self._options.sites:
            return {}
        if codes is None:
            raise InputError(f"{where}: it names no sites. Leave out --sites, or give --site-column.")
        self._sites.update(names)
        wanted = {name.casefold() for name in self._options.sites}
        return {"other_site": np.array([name.casefold() not in wanted for name in names], dtype=bool)[codes]}

    def other_places(
        self, latitude_deg: Array | float | None, longitude_deg: Array | float | None, where: str
    ) -> dict[str, Array]:
        if not (self._options.latitude_deg or self._options.longitude_deg):
            return {}
        if latitude_deg is None or longitude_deg is None:
            raise InputError(f"{where}: it gives no positions. Leave out --latitude-deg and --longitude-deg.")
        inside = within_area(np.asarray(latitude_deg), np.asarray(longitude_deg), self._options)
        return {"outside_area": ~inside}

    def other_times(self, time: Array | None, where: str) -> dict[str, Array]:
        if not self._limits:
            return {}
        if time is None:
            raise InputError(f"{where}: it gives no times. Leave out --time-range, or give --time-column.")
        start, stop = self._limits
        return {"undated": np.isnat(time), "outside_time_range": (time < start) | (time >= stop)}

    def check_sites(self, where: str) -> None:
        """Once everything is read, refuse a site that was asked for and never met."""
        for name in self._options.sites or ():
            if self._sites and name.casefold() not in map(str.casefold, self._sites):
                raise InputError(f"{where}: --sites: {unknown_name('site', name, self._sites)}")
