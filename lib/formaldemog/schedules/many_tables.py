"""Many life tables on the same ages, as arrays with a row for each."""

from __future__ import annotations

import numpy as np

from .inputs import Floats
from .timing_of_deaths import default_nax, mean_share, share_dead, tilt_for


class ManyTables:
    """The curves of `LifeTable`, with its default nax, for rates that need no checking."""

    def __init__(self, ages: Floats, mx: Floats, sex: str = "female") -> None:
        self._ages, self._widths, self._open_rate = ages, np.diff(ages), mx[:, -1:]
        nax, hazards = default_nax(ages, mx, sex)
        self._lx = np.exp(-np.cumsum(np.pad(hazards, ((0, 0), (1, 0))), axis=1))
        self._dx = -self._lx[:, :-1] * np.expm1(-hazards)
        self._tilts = tilt_for(nax / self._widths)
        beyond = self._lx[:, -1:] / self._open_rate
        lived = np.hstack([self._widths * self._lx[:, 1:] + nax * self._dx, beyond])
        self._Tx = np.cumsum(lived[:, ::-1], axis=1)[:, ::-1]
        self.e0: Floats = self._Tx[:, 0]

    def survival(self, ages: Floats) -> Floats:
        """Survival to each of a list of ages below the open group."""
        group = self._ages.searchsorted(ages, side="right") - 1
        passed = (ages - self._ages[group]) / self._widths[group]
        return self._lx[:, group] - self._dx[:, group] * share_dead(self._tilts[:, group], passed)

    def person_years(self, top: int) -> Floats:
        """Lx in single years of age, from birth to a top age within the open group."""
        ages = np.arange(self._ages[-1])
        group = self._ages.searchsorted(ages, side="right") - 1
        left, tilts = self._ages[group + 1] - ages, self._tilts[:, group]
        share = left / self._widths[group]
        doomed = self._dx[:, group] * share_dead(-tilts, share)
        closed = self._Tx[:, group + 1] + left * (
            self._lx[:, group + 1] + doomed * mean_share(tilts * share)
        )
        beyond = self._Tx[:, -1:] * np.exp(-self._open_rate * np.arange(top - self._ages[-1] + 1))
        return -np.diff(np.hstack([closed, beyond]))
