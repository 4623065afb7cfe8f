import numpy as np
import pytest

import formaldemog as fd
from formaldemog.data.countries import country_names
from formaldemog.models.damping import damping_ratio
from formaldemog.models.remaining_years import RemainingYears


def dense(maternity):
    companion = np.eye(len(maternity), k=-1)
    companion[0] = maternity
    second, first = np.sort(np.abs(np.linalg.eigvals(companion)))[-2:]
    return first / second


def test_fibonacci():
    assert damping_ratio([1, 1, 0]) == pytest.approx((3 + 5**0.5) / 2)


@pytest.mark.parametrize("maternity", [[0, 0, 2], [0, 1, 0, 1], np.eye(30)[-1]])
def test_periodic_births_are_not_damped(maternity):
    assert damping_ratio(maternity) == pytest.approx(1)


def test_jagged_schedules_whose_slowest_wave_is_short():
    random = np.random.default_rng(0)
    for _ in range(150):
        ages = np.arange(random.integers(3, 60))
        hump = np.exp(-(((ages / ages.size - 0.5) / random.uniform(0.1, 0.6)) ** 2))
        maternity = hump * random.random(ages.size) ** random.integers(6) * random.uniform(0.02, 1)
        assert damping_ratio(maternity) == pytest.approx(dense(maternity), rel=1e-8)


def test_human_schedules_need_no_dense_solver(monkeypatch):
    kernels = []
    for name in country_names()[::12]:
        women = fd.country(name, 1990)
        kernels += [RemainingYears(women, 111).maternity, women.fertility.rate(range(55)) / 2]
    expected = list(map(dense, kernels))
    monkeypatch.delattr(np, "roots")
    assert list(map(damping_ratio, kernels)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("maternity", [[], [2], [1, 0], [1, -1, 1], [[1, 1], [1, 1]], [1, np.nan]])
def test_bad_input(maternity):
    with pytest.raises(fd.InputError, match="maternity"):
        damping_ratio(maternity)


@pytest.mark.parametrize("period", [5, 30])
def test_waves_that_die_almost_equally_slowly(period):
    maternity = np.eye(period)[-1] + 1e-3
    assert damping_ratio(maternity) == pytest.approx(dense(maternity), rel=1e-10)
