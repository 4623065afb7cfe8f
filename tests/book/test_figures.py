import base64
import io
import itertools

import numpy as np
import pytest
from PIL import Image

from formaldemog import InputError
from formaldemog.book import figures
from formaldemog.proof import validate

X = np.linspace(0, 1, 400)


def test_labels_stay_inside_and_clear_of_lines_and_each_other():
    ax = figures.axes("x", "y")
    for power in (0.3, 1, 1.5, 4):  # all four meet at both ends
        ax.plot(X, X**power, label=f"power {power}")
    ax.plot(X[::40], X[::40], "o", label="simulated")
    figures.png(ax)
    boxes = [text.get_window_extent() for text in ax.texts]
    assert [text.get_text() for text in ax.texts] == [line.get_label() for line in ax.lines]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    for box, own in zip(boxes, ax.lines, strict=True):
        assert ax.bbox.count_contains(box.corners()) == 4
        assert box.padded(35).count_contains(ax.transData.transform(own.get_xydata()))
        for line in ax.lines:
            assert not box.count_contains(ax.transData.transform(line.get_xydata()))


def test_what_cannot_be_named_in_place_goes_to_one_legend():
    left, right = axes = figures.panels(["a", "b"], "x", "y")
    left.plot(X, X, label="a name far too long to fit inside half of a figure")
    right.plot([0, 1, np.nan, 3, 4], [0, 1, 2, 3, 4], label="gap")
    for ax in axes:
        ax.fill_between(X, 0, 0.1, label="band")
    assert figures.png(axes) == figures.png(axes)
    (legend,) = left.figure.legends
    assert [text.get_text()[:6] for text in legend.texts] == ["a name", "band"]
    assert [text.get_text() for text in (*left.texts, *right.texts)] == ["gap"]


def test_a_figure_shown_twice_is_labelled_once():
    ax = figures.axes("x", "y")
    ax.plot(X, X, label="rising")
    assert figures.png(ax) == figures.png(ax)
    assert [text.get_text() for text in ax.texts] == ["rising"]


def test_a_common_label_shows_at_the_edge_only():
    axes = figures.panels("abc", "x", "y", share_y=True)
    assert [ax.xaxis.label.get_visible() for ax in axes] == [False, True, True]
    assert [ax.yaxis.label.get_visible() for ax in axes] == [True, False, True]
    axes[2].set_ylim(3, 4)
    assert axes[0].get_ylim() == (3, 4)
    with pytest.raises(InputError, match="2 titles do not fit 1 x labels"):
        figures.panels(["a", "b"], ["x"], "y")


@pytest.mark.parametrize(("x", "y", "alt"), [("", "y", "alt"), ("x", " ", "alt"), ("x", "y", " ")])
def test_a_figure_needs_its_labels_and_alt_text(x, y, alt):
    with pytest.raises(InputError, match="needs"):
        figures.show(figures.axes(x, y), alt)


def test_a_second_scale_needs_its_own_label_only():
    ax = figures.axes("x", "y")
    twin = ax.twinx()
    with pytest.raises(InputError, match="needs a label"):
        figures.png(ax)
    twin.set_ylabel("z")
    assert figures.png(ax).startswith(b"\x89PNG")


@pytest.mark.parametrize("text", [r"$\nosuch$", "_$a^$", r"\$1 and $2^$"])
def test_a_users_text_is_not_mathematics(text):
    ax = figures.axes(figures.plain(text), "y")
    ax.plot(X, X, label=figures.plain(text))
    figures.png(ax)
    assert [t.get_text().lstrip("\u200b").replace(r"\$", "$") for t in ax.texts] == [text]


def test_show_publishes_a_small_picture_with_its_alt_text(monkeypatch):
    shown = []
    monkeypatch.setattr(figures, "publish_display_data", lambda *bundle: shown.extend(bundle))
    ax = figures.axes("x", "y")
    ax.plot(X, X)
    figures.show(ax, "A rising\n  line")
    data, metadata = shown
    picture = base64.b64decode(data["image/png"])
    assert metadata["image/png"]["alt"] == "A rising line"
    assert len(picture) < 20_000
    assert Image.open(io.BytesIO(picture)).convert("RGB").getpixel((0, 0)) == (255, 255, 255)


def test_a_validations_figure_takes_a_numbered_caption(monkeypatch):
    shown = []
    monkeypatch.setattr(figures, "display", shown.append)
    monkeypatch.setattr(figures, "publish_display_data", lambda _, about: shown.append(about))
    check = validate("One", 1, lambda step: 1 + step**2)
    figures.captioned(check, number="0.2", caption="It converges.")
    assert shown == [check, {"caption": "**Figure 0.2.** It converges."}]
    with pytest.raises(InputError, match="has its figure"):
        bare = validate("One", 1, lambda step: 1 + step**2, figure=False)
        figures.captioned(bare, number="0.2", caption="Nothing to see.")
