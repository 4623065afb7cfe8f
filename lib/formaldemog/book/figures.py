"""The one style of the book's figures. Importing this module sets it.

    ax = figures.axes("Age (years)", "Share surviving")
    ax.plot(ages, law.survival(ages), label="Gompertz")
    figures.show(ax, "Survival stays near one until age 60, then falls to nothing by 100.")

The axes are matplotlib's own. Whatever is drawn with a `label` is named in place.
"""

import base64
import io
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import matplotlib.style
import numpy as np
from IPython.display import display, publish_display_data
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from PIL import Image

from ..errors import InputError
from . import motion
from .labels import label_in_place

# Okabe and Ito's palette for colour-blind readers, less its yellow, which is faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED, GREEN, PURPLE, ORANGE, SKY, BLACK = COLOURS
GREY = "#777777"

# At this width, 12-point text is still 10 pixels high on a phone.
_INCHES = 6.4
_STYLE = {
    "axes.edgecolor": GREY,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 12,
    "figure.dpi": 150,
    "font.size": 12,
    "image.cmap": "cividis",
    "legend.fontsize": 11,
    "legend.frameon": False,
    "lines.linewidth": 2,
    "lines.markersize": 4.5,
    "xtick.labelsize": 11,
    "ytick.labelsize": 11,
}
matplotlib.style.use(["default", _STYLE])


def axes(x: str, y: str, *, height: float = 3.8) -> Axes:
    """A figure of one panel. `x` and `y` label its axes, units included."""
    return panels([""], x, y, height=height)[0]


def panels(
    titles: Sequence[str],
    x: str | Sequence[str],
    y: str | Sequence[str],
    *,
    columns: int = 2,
    height: float = 3.0,
    share_y: bool = False,
) -> list[Axes]:
    """A figure with a panel for each title, in rows `height` inches high.

    `x` and `y` are each one label for all the panels, or a label for each.
    """
    count = len(titles)
    xs, ys = ([label] * count if isinstance(label, str) else label for label in (x, y))
    if not 0 < count == len(xs) == len(ys):
        raise InputError(f"{count} titles do not fit {len(xs)} x labels and {len(ys)} y labels")
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(_INCHES, height * rows), layout="constrained")
    FigureCanvasAgg(figure)
    for i, title in enumerate(titles):
        shared = figure.axes[0] if share_y and i else None
        ax = figure.add_subplot(rows, columns, i + 1, sharey=shared)
        ax.set(title=title, xlabel=xs[i], ylabel=ys[i])
        # A label common to all is shown at the edge only, which leaves more room to draw.
        ax.xaxis.label.set_visible(not isinstance(x, str) or i + columns >= count)
        ax.yaxis.label.set_visible(not isinstance(y, str) or i % columns == 0)
    return figure.axes


def plain(text: str) -> str:
    """Text to be shown as it is, with no `$...$` read as mathematics."""
    # A leading underscore would tell matplotlib to leave the label out.
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def png(drawn: Axes | Sequence[Axes]) -> bytes:
    """The finished figure that holds these axes, as a PNG file."""
    figure = _figure_of(drawn)
    for ax in figure.axes:
        if not _is_labelled(ax):
            raise InputError("every axis of a figure needs a label, with its units")
    return _drawn(figure)


def _drawn(figure: Figure) -> bytes:
    label_in_place(figure)
    # Not savefig, which goes through the drawing twice.
    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # type: ignore[no-untyped-call]
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba()))  # type: ignore[no-untyped-call]
    packed = io.BytesIO()
    # A palette cuts the size of stored notebooks to a third.
    picture.convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE).save(packed, "PNG")
    return packed.getvalue()


def show(drawn: Axes | Sequence[Axes], alt: str, *, number: str = "", caption: str = "") -> None:
    """Display the figure. `alt` says what it shows, for a reader who cannot see it.

    `number` is the book's, such as "6.1", and `caption` is Markdown.
    """
    _publish({}, drawn, alt, number, caption)


def captioned(check: Any, *, number: str, caption: str) -> None:
    """Display the result of `validate` or `validate_random`, with a caption for its figure."""
    if not getattr(check, "picture", None):
        raise InputError("only a validation that has its figure can be captioned")
    display(check)  # type: ignore[no-untyped-call]
    _caption(number, caption, moving=False)


def slider(
    draw: Callable[[Any], Axes | Sequence[Axes]],
    label: str,
    values: Iterable[Any],
    *,
    alt: str,
    start: Any = None,
    number: str = "",
    caption: str = "",
) -> None:
    """Display a figure that moves, in JupyterLab and on the site: `draw(value)` for each value.

    The slider opens at the value nearest to `start`, and that one is the still figure.
    """
    values = list(values)
    if len(values) < 2:
        raise InputError("a slider needs at least two values")
    if start is None or start in values:
        first = 0 if start is None else values.index(start)
    elif isinstance(start, str) or isinstance(values[0], str):
        raise InputError(f"the slider cannot start at {start!r}, which is not among its values")
    else:
        first = min(range(len(values)), key=lambda index: abs(values[index] - start))
    frames = [_figure_of(draw(value)) for value in values]
    names = [value if isinstance(value, str) else f"{value:.4g}" for value in values]
    moving = motion.plot(frames, label, names, first)
    _publish({motion.MIME: moving}, frames[first].axes, alt, number, caption)


def _publish(
    data: dict[str, Any], drawn: Axes | Sequence[Axes], alt: str, number: str, caption: str
) -> None:
    alt = " ".join(alt.split())
    if not alt:
        raise InputError("a figure needs alt text that says what it shows")
    publish_display_data(  # type: ignore[no-untyped-call]
        data | {"image/png": base64.b64encode(png(drawn)).decode(), "text/plain": alt},
        {"image/png": {"alt": alt, "width": round(100 * _INCHES)}},
    )
    _caption(number, caption, moving=bool(data))


def _caption(number: str, caption: str, *, moving: bool) -> None:
    words = " ".join([f"**Figure {number}.**" if number else "", *caption.split()]).strip()
    # JupyterLab shows the still until then. The site takes its caption from the metadata.
    shown = f"{words} *Point at the figure for its slider.*".strip() if moving else words
    if shown:
        publish_display_data(  # type: ignore[no-untyped-call]
            {"text/markdown": shown, "text/plain": words}, {"caption": words}
        )


def _figure_of(drawn: Axes | Sequence[Axes]) -> Figure:
    if not drawn:
        raise InputError("there are no axes to show: a function that draws must return them")
    return (drawn if isinstance(drawn, Axes) else drawn[0]).figure.figure


def _is_labelled(ax: Axes) -> bool:
    labels = [bool(axis.get_label_text().strip()) for axis in (ax.xaxis, ax.yaxis)]
    is_twin = not (ax.xaxis.get_visible() and ax.yaxis.get_visible())
    return any(labels) if is_twin or ax.get_label() == "<colorbar>" else all(labels)
