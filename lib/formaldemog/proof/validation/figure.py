"""The figure of a validation: formula and simulation, and beside them the error."""

import base64
import io
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...schedules.inputs import Floats
from .extrapolation import ROUNDING

_BLUE, _RED, _SKY, _GREY = "#0072B2", "#D55E00", "#56B4E9", "#777777"
_INCHES = 6.4
_MOST_DOTS = 25
_STYLE = {
    "axes.edgecolor": _GREY,
    "axes.formatter.useoffset": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 11,
    "legend.frameon": False,
    "lines.linewidth": 2,
    "lines.markersize": 4,
}


@dataclass
class Picture:
    """What to draw. `errors` holds the steps, the error at each, and the tolerance."""

    label: str
    places: Any
    curve: bool  # whether neighbouring values are of one kind, and may be joined
    xlabel: str
    ylabel: str
    formula: Floats
    simulated: Floats
    errors: tuple[list[float], list[float], float] | None = None
    band: tuple[Floats, Floats] | None = None

    def output(self) -> tuple[dict[str, str], dict[str, Any]]:
        """The data and metadata of a notebook's output."""
        alt = f"{self.label}: the simulated values lie on the formula's."
        if self.errors:
            alt += " Their error falls with the step."
        if self.band:
            alt += " Their differences stay inside the confidence band."
        data = {"image/png": base64.b64encode(self.png()).decode(), "text/plain": alt}
        return data, {"image/png": {"alt": alt, "width": round(100 * _INCHES)}}

    def png(self) -> bytes:
        """The figure as a PNG file."""
        import matplotlib.style
        from PIL import Image

        raw, packed = io.BytesIO(), io.BytesIO()
        with matplotlib.style.context(["default", _STYLE]):
            self.draw().savefig(raw, format="png")
        # A palette cuts the size of stored notebooks to a third.
        Image.open(raw).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE).save(packed, "PNG")
        return packed.getvalue()

    def draw(self) -> Any:
        """The figure, as matplotlib's."""
        from matplotlib.figure import Figure

        figure = Figure(figsize=(_INCHES, 3.2), dpi=150, layout="constrained")
        if self.errors or self.band:
            values, beside = figure.subplots(ncols=2, width_ratios=[3, 2])
        else:
            values = figure.subplots()
        self._draw_values(values)
        if self.errors:
            _draw_errors(beside, *self.errors)
        if self.band:
            self._draw_band(beside, *self.band)
        figure.legend(loc="outside lower center", ncols=3)
        return figure

    def _lines(self, ax: Any, *arrays: Floats) -> tuple[Any, bool, list[Floats]]:
        """The x axis, whether it is continuous, and each array with a row per line."""
        count = np.atleast_1d(self.formula).shape[-1]
        rows = [np.reshape(each, (-1, count)) for each in arrays]
        x = np.arange(1, count + 1) if self.places is None else self.places
        numbered = self.places is None and count > 1
        ax.set_xlabel(self.xlabel or ("Value number" if numbered else ""))
        if self.curve and count > 2:
            order = np.argsort(x)
            return x[order], True, [each[:, order] for each in rows]
        names = list(map(str, x)) if numbered or self.places is not None else [""]
        ax.set_xticks(range(count), names)
        ax.set_xlim(-0.5, count - 0.5)
        return np.arange(count), False, rows

    def _draw_values(self, ax: Any) -> None:
        x, continuous, (formula, simulated) = self._lines(ax, self.formula, self.simulated)
        style = {} if continuous else {"ls": "", "marker": "_", "ms": 24, "mew": 2}
        ax.plot(x, formula.T, color=_BLUE, **style)[0].set_label("formula")
        some = slice(None, None, math.ceil(x.size / _MOST_DOTS) if continuous else None)
        dots = ax.plot(x[some], simulated[:, some].T, "o", color=_RED)
        dots[0].set_label("simulation")
        ax.set_ylabel(self.ylabel or (self.label if len(self.label) < 30 else "Value"))
        level = np.abs(formula).max()
        if np.ptp(formula) < 1e-3 * level:
            # Or the axis would blow a tiny difference up to its whole height.
            reach = max(0.05 * level, 2 * np.abs(simulated - formula).max())
            ax.set_ylim(formula.mean() - reach, formula.mean() + reach)

    def _draw_band(self, ax: Any, low: Floats, high: Floats) -> None:
        gaps = (values - self.simulated for values in (low, high, self.formula))
        x, continuous, (below, above, formula) = self._lines(ax, *gaps)
        for bottom, top in zip(below, above, strict=True):
            if continuous:
                shade = ax.fill_between(x, bottom, top, color=_SKY, alpha=0.4, lw=0)
            else:
                shade = ax.vlines(x, bottom, top, color=_SKY, alpha=0.4, lw=12)
        shade.set_label("99.9 % band")
        ax.plot(x, formula.T, "-" if continuous else "o", color=_BLUE)
        ax.set_ylabel("Formula less simulation")


def _draw_errors(ax: Any, steps: list[float], errors: list[float], tolerance: float) -> None:
    shown = [float(f"{max(error, ROUNDING):.2g}") for error in (*errors, tolerance)]
    ax.loglog(steps, shown[:-1], "o-", color=_RED)
    ax.axhline(shown[-1], color=_GREY, ls="--", lw=1.2, label="tolerance at step 0")
    ax.set_xticks(steps, [f"{step:.3g}" for step in steps])
    ax.minorticks_off()
    ax.set_ylim(10 ** np.floor(np.log10(min(shown)) - 0.1), 10 ** np.ceil(np.log10(max(shown))))
    ax.invert_xaxis()
    ax.set(xlabel="Step (years)", ylabel="Relative error")
