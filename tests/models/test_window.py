from math import erf, sqrt

import pytest
from scipy.integrate import quad

import formaldemog as fd
from formaldemog.models.window import window_peak

GOMPERTZ = fd.Gompertz(1e-5, 0.11)


@pytest.mark.parametrize(("mu", "k"), [(30, -0.02), (24, -0.1), (35, -0.002)])
def test_a_symmetric_life_peaks_when_the_largest_cohort_is_in_its_middle(mu, k):
    peak = window_peak(fd.Pseudostable(fd.Rectangular(80), mu, k))
    scale = sqrt(-k / (2 * mu))
    assert peak.time == pytest.approx(40 - mu / 2, abs=2e-3)
    assert peak.share == pytest.approx(erf(25 * scale) / erf(40 * scale), rel=1e-10)


@pytest.mark.parametrize(
    ("law", "k", "ages"),
    [
        (GOMPERTZ, -0.02, (20, 60)),
        (GOMPERTZ, -0.001, (1, 10)),
        (fd.Gompertz(0.01, 0.04), -0.005, (15, 65)),
    ],
)
def test_at_the_peak_the_group_is_as_old_as_everybody(law, k, ages):
    model = fd.Pseudostable(law, 28, k)
    time, share = window_peak(model, *ages)
    moment = quad(lambda a: a * model.age_structure(a, time), *ages)[0]
    assert moment / share == pytest.approx(model.mean_age(time), abs=1e-4)


@pytest.mark.parametrize(
    ("model", "ages", "message"),
    [
        (fd.Pseudostable(GOMPERTZ, 30, 0), (), "falling fertility"),
        (fd.Pseudostable(GOMPERTZ), (0, 65), "youngest must be positive"),
        (fd.Pseudostable(GOMPERTZ), (40, 40), "must be above"),
        (fd.Pseudostable(fd.Rectangular(65)), (), "never closes"),
        (fd.Pseudostable(GOMPERTZ, omega=65), (), "never closes"),
        (fd.Pseudostable(GOMPERTZ), (0.01, 0.02), "no clear peak"),
        (fd.Pseudostable(GOMPERTZ), (120, 125), "no clear peak"),
    ],
)
def test_bad_input_names_its_cause(model, ages, message):
    with pytest.raises(fd.InputError, match=message):
        window_peak(model, *ages)


def test_a_fast_decline_leaves_the_search_wide_enough():
    model = fd.Pseudostable(fd.Gompertz(0.01, 0.04), 30, -0.25)
    time, share = window_peak(model, 1, 121)
    assert (model.share([time - 0.1, time + 0.1], 1, 121) <= share).all()
