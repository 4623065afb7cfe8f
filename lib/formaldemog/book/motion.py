"""Turns a run of matplotlib figures into one Plotly figure with a slider.

JupyterLab draws the result with Plotly's extension, and the site with the same library.
"""

import base64
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.patches import Rectangle

from ..errors import InputError

MIME = "application/vnd.plotly.v1+json"
Json = dict[str, Any]

_GAP = 0.17  # between panels, as a share of the figure
_DASHES = {"--": "dash", ":": "dot", "-.": "dashdot"}
_MARKERS = {"s": "square", "^": "triangle-up", "v": "triangle-down", "D": "diamond", "x": "x"}


def plot(frames: Sequence[Figure], label: str, names: Sequence[str], first: int) -> Json:
    """Plotly's JSON. The frames are given common limits, so that only the curves move."""
    if len({len(frame.axes) for frame in frames}) > 1:
        raise InputError("every value of a slider must draw the same number of panels")
    for panels in zip(*(frame.axes for frame in frames), strict=True):
        _share_limits(panels)
    drawn = [_traces(frame) for frame in frames]
    if len({tuple(trace["mode"] for trace in traces) for traces in drawn}) > 1:
        raise InputError("every value of a slider must draw the same things, in the same order")
    steps = [
        {"label": name.replace("-", "−"), "method": "restyle", "args": [change]}
        for name, change in zip(names, _changes(drawn), strict=True)
    ]
    slider = {
        "active": first,
        "steps": steps,
        "currentvalue": {"prefix": f"{_words(label)}: ", "font": {"color": "#222"}},
        "font": {"color": "rgba(0,0,0,0)"},  # a label under every step would crowd
        "ticklen": 0,
        "minorticklen": 0,
        "pad": {"t": 55},
    }
    legend = any(trace["showlegend"] for traces in drawn for trace in traces)
    return {
        "data": drawn[first],
        "layout": _layout(frames[first], legend) | {"sliders": [slider]},
        "config": {"displayModeBar": False, "responsive": True},
    }


def _share_limits(panels: Sequence[Axes]) -> None:
    for name in ("xlim", "ylim"):
        limits = np.array([getattr(ax, f"get_{name}")() for ax in panels])
        span = sorted([limits.min(), limits.max()], reverse=bool(limits[0, 0] > limits[0, 1]))
        for ax in panels:
            ax.set(**{name: span})


def _changes(drawn: Sequence[list[Json]]) -> list[Json]:
    """For each frame, the attributes that are not the same in all."""
    changes: list[Json] = [{} for _ in drawn]
    for key in dict.fromkeys(key for traces in drawn for trace in traces for key in trace):
        columns = [[trace.get(key) for trace in same] for same in zip(*drawn, strict=True)]
        if any(value != column[0] for column in columns for value in column):
            for index, change in enumerate(changes):
                change[key] = [column[index] for column in columns]
    return changes


def _traces(frame: Figure) -> list[Json]:
    traces, named = [], set()
    for index, ax in enumerate(frame.axes, 1):
        for points, label, style in _marks(ax):
            x, y = np.reshape(points, (-1, 2)).T
            shown = bool(label) and not label.startswith("_") and label not in named
            named.add(label)
            traces.append(
                {
                    "type": "scatter",
                    "x": _packed(x, ax.get_xlim(), ax.get_xscale()),
                    "y": _packed(y, ax.get_ylim(), ax.get_yscale()),
                    "xaxis": _axis("x", index),
                    "yaxis": _axis("y", index),
                    "name": "" if label.startswith("_") else _words(label),
                    "showlegend": shown,
                }
                | style
            )
    return traces


def _marks(ax: Axes) -> Iterator[tuple[Any, str, Json]]:
    """What is drawn, from back to front: its points in data units, its label, and its style."""

    def in_data(points: Any, transform: Any) -> Any:
        return (transform - ax.transData).transform(np.asarray(points, dtype=float))

    def area(outlines: Sequence[Any], colour: Any) -> tuple[Any, Json]:
        gap = [[np.nan, np.nan]]
        points = np.vstack([gap, *(part for outline in outlines for part in (outline, gap))])
        return points, {"mode": "none", "fill": "toself", "fillcolor": _colour(colour)}

    if ax.images:
        raise InputError("a slider cannot move an image")
    in_bars = [bar for bars in ax.containers for bar in bars if isinstance(bar, Rectangle)]
    groups: list[tuple[list[Any], Any]] = [
        (list(bars), bars.get_label()) for bars in ax.containers if hasattr(bars, "patches")
    ]
    groups += [([patch], patch.get_label()) for patch in ax.patches if patch not in in_bars]
    for patches, label in groups:
        outlines = [in_data(patch.get_path().vertices, patch.get_transform()) for patch in patches]
        points, style = area(outlines, patches[0].get_facecolor() if patches else "none")
        yield points, str(label), style
    for group in ax.collections:
        colour = next(iter(group.get_facecolor()), "none")
        if isinstance(group, PathCollection):
            points = group.get_offsets()
            style = {"mode": "markers", "marker": {"color": _colour(colour), "size": 7}}
        elif isinstance(group, PolyCollection):
            outlines = [in_data(path.vertices, group.get_transform()) for path in group.get_paths()]
            points, style = area(outlines, colour)
        else:
            raise InputError(f"a slider cannot move a {type(group).__name__}: draw it with plot")
        yield points, str(group.get_label()), style
    for line in ax.lines:
        colour = _colour(line.get_color(), line.get_alpha())
        parts = {"lines": line.get_linestyle(), "markers": line.get_marker()}
        style = {
            "mode": "+".join(part for part, kind in parts.items() if kind not in ("None", "")),
            "line": {
                "color": colour,
                "width": round(1.3 * line.get_linewidth(), 1),
                "dash": _DASHES.get(str(line.get_linestyle()), "solid"),
            },
            "marker": {
                "color": colour,
                "size": round(1.5 * line.get_markersize(), 1),
                "symbol": _MARKERS.get(str(line.get_marker()), "circle"),
            },
        }
        yield in_data(line.get_path().vertices, line.get_transform()), str(line.get_label()), style
    for text in ax.texts:
        side = {"left": "right", "right": "left"}.get(text.get_horizontalalignment(), "center")
        level = {"top": "bottom", "center": "middle"}.get(text.get_verticalalignment(), "top")
        point = getattr(text, "xy", None) or in_data([text.get_position()], text.get_transform())
        yield point, "", _text(text.get_text(), f"{level} {side}", text.get_color())
    if title := ax.get_title("left") or ax.get_title():
        yield in_data([(0.005, 0.999)], ax.transAxes), "", _text(title, "top right", "#222222")


def _text(words: str, position: str, colour: Any) -> Json:
    return {
        "mode": "text",
        "text": _words(words),
        "textposition": position,
        "textfont": {"color": _colour(colour)},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }


def _layout(frame: Figure, legend: bool) -> Json:
    layout: Json = {
        "width": round(100 * frame.get_figwidth()),
        "height": round(100 * frame.get_figheight()) + 90,
        "margin": {"l": 60, "r": 15, "t": 50 if legend else 25, "b": 50},
        "font": {"size": 14, "color": "#222"},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "dragmode": False,
        "legend": {"orientation": "h", "yref": "container", "y": 1, "yanchor": "top"},
    }
    for index, ax in enumerate(frame.axes, 1):
        place = ax.get_subplotspec()
        if place is None or not (ax.xaxis.get_visible() and ax.yaxis.get_visible()):
            raise InputError("a slider cannot move twin or inset axes: use panels")
        rows, columns, _, _ = place.get_geometry()
        cells = {
            "x": (ax.xaxis, "y", place.colspan.start, columns),
            "y": (ax.yaxis, "x", rows - 1 - place.rowspan.start, rows),
        }
        for name, (axis, other, position, count) in cells.items():
            logarithmic = axis.get_scale() == "log"
            label = axis.get_label_text() if axis.label.get_visible() else ""
            ends = axis.get_view_interval()
            width = (1 + _GAP) / count  # with the gap that follows it
            layout[_axis(f"{name}axis", index)] = {
                "title": {"text": _words(label), "standoff": 6, "font": {"size": 14}},
                "type": "log" if logarithmic else "linear",
                "range": [float(f"{math.log10(end) if logarithmic else end:.5g}") for end in ends],
                "domain": [round(position * width, 3), round((position + 1) * width - _GAP, 3)],
                "anchor": _axis(other, index),
                "automargin": True,
                "fixedrange": True,
                "showgrid": False,
                "zeroline": False,
                "linecolor": "#777",
                "ticks": "outside",
                "hoverformat": ".4~g",
            } | _chosen_ticks(axis)
    return layout


def _chosen_ticks(axis: Any) -> Json:
    if type(axis.get_major_locator()).__name__ in ("FixedLocator", "StrCategoryLocator"):
        labels = [_words(label.get_text()) for label in axis.get_ticklabels()]
        return {"tickvals": [float(tick) for tick in axis.get_ticklocs()], "ticktext": labels}
    if axis.get_scale() != "log":
        return {}
    # Plotly would write a bare 2 and 5 between the powers of ten.
    decades = float(np.ptp(np.log10(axis.get_view_interval())))
    ticks = {"dtick": math.ceil(decades / 6)} if decades >= 2 else {"minorloglabels": "complete"}
    return ticks | {"exponentformat": "power"}


def _axis(name: str, index: int) -> str:
    return name if index == 1 else f"{name}{index}"


def _packed(values: Any, limits: tuple[float, float], scale: str) -> Json:
    """Rounded far below a pixel, so that another machine's last digits leave the same bytes."""
    values = np.ma.filled(values, np.nan).astype(float)
    with np.errstate(all="ignore"):
        if scale == "log":
            values = 10 ** np.round(np.log10(values), 4)
        else:
            values = np.round(values, 4 - round(math.log10(abs(limits[1] - limits[0]))))
        values = np.where(np.isfinite(values), values + 0.0, np.nan).astype("<f4")  # no -0
    return {"dtype": "f4", "bdata": base64.b64encode(values.tobytes()).decode()}


def _colour(colour: Any, alpha: float | None = None) -> str:
    *channels, opacity = to_rgba(colour, alpha)
    return f"rgba({','.join(str(round(255 * value)) for value in channels)},{opacity:.2g})"


def _words(text: str) -> str:
    """A label in Plotly's HTML, which has no TeX: letters, subscripts and superscripts."""

    def letter(command: re.Match[str]) -> str:
        try:
            glyphs = MathTextParser("path").parse(f"${command[0]}$").glyphs
        except ValueError:  # one that takes an argument, such as \mathrm
            return ""
        return "".join(chr(glyph[2]) for glyph in glyphs) or " "

    def formula(found: re.Match[str]) -> str:
        tex = re.sub(r"\\([a-zA-Z]+|.)", letter, found[1])
        for sign, tag in (("_", "sub"), ("^", "sup")):
            tex = re.sub(rf"\{sign}(\{{[^{{}}]*\}}|.)", rf"<{tag}>\1</{tag}>", tex)
        return re.sub(r"[{}]", "", tex).replace("-", "−")

    text = text.replace("&", "&amp;").replace("<", "&lt;").replace("\n", "<br>")
    return re.sub(r"(?<!\\)\$(.+?)(?<!\\)\$", formula, text).replace(r"\$", "$")
