"""Names the lines of a figure where they run, so that the eye need not visit a legend."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from ..schedules import Floats

_GAP = 7  # pixels kept clear around a label
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])


def label_in_place(figure: Figure) -> None:
    """Bars, bands and lines with no clear space beside them go to a legend under the figure."""
    if isinstance(figure.get_layout_engine(), PlaceHolderLayoutEngine | None) or figure.legends:
        return  # it is finished, or its author has seen to this
    _lay_out(figure)
    legend = _label_panels(figure)
    if legend:
        # The legend takes room from the panels, so the labels must be placed again.
        for text in figure.findobj(lambda artist: artist.get_gid() == "in place"):
            text.remove()
        longest = max(map(len, legend))
        columns = min(len(legend), max(1, 60 // (longest + 7)))
        figure.legend(legend.values(), legend, loc="outside lower center", ncols=columns)
        _lay_out(figure)
        if more := _label_panels(figure, skip=set(legend)):
            legend |= more
            figure.legends.pop()
            figure.legend(legend.values(), legend, loc="outside lower center", ncols=columns)
    figure.set_layout_engine("none")


def _lay_out(figure: Figure) -> None:
    """Put the panels in their places, which is quicker than drawing them."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    for ax in figure.axes:
        ax.apply_aspect()


def _label_panels(figure: Figure, skip: set[str] | None = None) -> dict[str, Any]:
    left_over = {}
    for ax in figure.axes:
        if ax.get_legend():
            continue
        for artist, label in zip(*ax.get_legend_handles_labels(), strict=True):
            if label not in (skip or ()) and not _place(ax, artist, label):
                left_over[label] = artist
    return left_over


def _place(ax: Axes, line: Any, label: str) -> bool:
    """Put the label in the clear spot that is nearest its own line and farthest from others."""
    if not isinstance(line, Line2D) or not len(own := _ink(ax, line)):
        return False
    twins = [other for other in ax.figure.axes if other.bbox.bounds == ax.bbox.bounds]
    drawn = [a for twin in twins for a in (*twin.lines, *twin.collections) if a is not line]
    others = np.vstack([[(-1e6, -1e6)], *(_ink(ax, artist) for artist in drawn)])
    colour = 0.85 * np.array(to_rgb(line.get_color()))  # thin letters look paler than a line
    bars = [bar for twin in twins for c in twin.containers for bar in getattr(c, "patches", ())]
    taken = [a.get_window_extent() for a in bars + [t for twin in twins for t in twin.texts]]
    text = ax.text(0, 0, label, color=colour, size=11, ha="center", va="center", gid="in place")
    text.set(transform=ax.transAxes, in_layout=False)
    half = np.array(text.get_window_extent().size) / 2

    anchors = own[np.linspace(0, len(own) - 1, 40).astype(int)]
    reach = np.vstack([_SIDES * (half + gap) for gap in (_GAP + 1, 2.2 * _GAP, 4 * _GAP)])
    spots = (anchors[:, None] + reach).reshape(-1, 2)
    spots = spots[_inside(ax.bbox, spots, half + (_GAP, 0))]
    for box in taken:
        spots = spots[~_inside(box, spots, -half - _GAP / 2)]
    to_own, to_others = _distance(spots, half, own), _distance(spots, half, others)
    # Beside another line, a label would be read as that line's.
    clear = (np.minimum(to_own, to_others) >= _GAP - 1) & (to_own <= to_others + _GAP)
    if not clear.any():
        text.remove()
        return False
    merit = np.minimum(to_others, 6 * _GAP) - 1.5 * to_own + 10 * spots[:, 0] / ax.bbox.width
    x, y = ax.transAxes.inverted().transform(spots[clear][merit[clear].argmax()])
    text.set_position((x, y))
    return True


def _ink(ax: Axes, artist: Any) -> Floats:
    """Points, in pixels, a few pixels apart along all that shows of a line or a scatter."""
    if isinstance(artist, PathCollection):
        points = artist.get_offset_transform().transform(np.asarray(artist.get_offsets()))
    elif isinstance(artist, Line2D):
        points = artist.get_transform().transform(artist.get_path().vertices)
        if artist.get_linestyle() != "None" and len(points) > 1:
            points = np.clip(points, -1e5, 1e5)
            lengths = np.nan_to_num(np.hypot(*np.diff(points, axis=0).T))
            along = np.append(0, np.cumsum(lengths + 1e-9))
            even = np.linspace(0, along[-1], 2 + int(along[-1] / 4))
            points = np.column_stack([np.interp(even, along, axis) for axis in points.T])
    else:
        return np.empty((0, 2))
    shown: Floats = points[_inside(ax.bbox, points, -1)]
    return shown[:: 1 + len(shown) // 1500]


def _inside(box: Bbox, points: Floats, margin: Floats | float) -> Any:
    low, high = box.get_points()
    return ((points >= low + margin) & (points <= high - margin)).all(axis=1)


def _distance(centres: Floats, half: Floats, points: Floats) -> Floats:
    """From a box about each centre to the nearest of the points."""
    dx, dy = (np.abs(centres[:, None, i] - points[:, i]) - half[i] for i in (0, 1))
    nearest: Floats = np.maximum(dx, dy).min(axis=1)
    return nearest
