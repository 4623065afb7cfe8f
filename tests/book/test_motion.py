"""A figure that moves holds the curves that were drawn."""

import base64

import numpy as np
import pytest
from plotly.graph_objects import Figure

from formaldemog import InputError
from formaldemog.book import figures, motion

AGES = np.linspace(0, 100, 21)


def draw(hazard, noise=0.0):
    ax = figures.axes("Age", r"$\ell_x$, $e^{-h}$")
    ax.plot(AGES, np.exp(-hazard * AGES) / hazard + noise, label="left")
    ax.axvline(1 / hazard)
    ax.bar([10], [hazard], width=2)
    return ax


@pytest.fixture
def published(monkeypatch):
    outputs = []
    monkeypatch.setattr(figures, "publish_display_data", lambda *output: outputs.append(output))
    return outputs


def numbers(packed):
    return np.frombuffer(base64.b64decode(packed["bdata"]), "<f4")


def test_each_step_holds_its_curves_on_axes_that_hold_them_all(published):
    figures.slider(draw, "$h$", [0.01, 0.02, 0.04], start=0.021, alt="A", number="1.1", caption="B")
    (data, metadata), (_, caption) = published
    plot = data[motion.MIME]
    Figure(data=plot["data"], layout=plot["layout"])  # Plotly knows every attribute
    (slider,) = plot["layout"]["sliders"]
    for hazard, step in zip([0.01, 0.02, 0.04], slider["steps"], strict=True):
        x, y = (step["args"][0][axis] for axis in "xy")
        assert numbers(y[1]) == pytest.approx(np.exp(-hazard * AGES) / hazard, abs=0.01)
        assert numbers(x[2]) == pytest.approx([1 / hazard] * 2)
        assert np.nanmin(numbers(x[0])) == 9 and np.nanmax(numbers(x[0])) == 11
    assert slider["active"] == 1 and numbers(plot["data"][1]["y"])[0] == 50
    assert plot["layout"]["yaxis"]["range"][1] > 100
    assert plot["layout"]["yaxis"]["title"]["text"] == "ℓ<sub>x</sub>, e<sup>−h</sup>"
    assert data["image/png"] and metadata["image/png"]["alt"] == "A"
    assert caption == {"caption": "**Figure 1.1.** B"}


def test_another_machines_last_digits_change_nothing():
    first, second = (
        motion.plot([draw(h, noise).figure for h in (0.01, 4)], "h", ["a", "b"], 0)
        for noise in (1e-13, -1e-13)
    )
    assert first == second


def uneven(count):
    ax = figures.axes("x", "y")
    for _ in range(count):
        ax.plot([0, 1])
    return ax


@pytest.mark.parametrize(
    ("drawing", "values", "start", "cause"),
    [
        (uneven, [1, 2], None, "the same things"),
        (uneven, [1], None, "at least two"),
        (uneven, [1, 2], "Chad", "not among"),
        (lambda value: None, [1, 2], None, "must return"),
        (lambda value: uneven(1).imshow([[1]]).axes, [1, 2], None, "an image"),
    ],
)
def test_what_cannot_move_is_refused(drawing, values, start, cause):
    with pytest.raises(InputError, match=cause):
        figures.slider(drawing, "n", values, start=start, alt="A")
