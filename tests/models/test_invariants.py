"""What holds for any schedules, on seeded draws. Conservation of people is in tests/simulate."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import formaldemog as fd
from formaldemog.models.momentum import keyfitz_momentum
from formaldemog.models.postponement import LimitingMortality
from formaldemog.models.stable import Stable
from formaldemog.schedules.delayed_senescence import DelayedSenescence

ABRIDGED = np.r_[0, 1, 5:101:5]
ALPHA, BETA, EXTRA = st.floats(1e-5, 1e-3), st.floats(0.08, 0.13), st.floats(0, 0.02)
SILER = st.builds(fd.Siler, ALPHA, BETA, EXTRA, st.floats(0, 0.3), st.floats(0.5, 3))
MORTALITY = st.one_of(
    SILER,
    SILER.map(lambda law: fd.LifeTable(ABRIDGED, [*law.hazard(ABRIDGED[:-1] + 0.5), 0.5])),
    st.builds(fd.Gompertz, ALPHA, BETA),
    st.builds(fd.Makeham, ALPHA, BETA, EXTRA),
    st.builds(fd.GammaGompertz, ALPHA, BETA, st.floats(0.4, 1)),
    st.builds(fd.Rectangular, st.floats(70, 110)),
)
FERTILITY = st.builds(fd.Fertility.normal, st.floats(0.8, 8), st.floats(20, 38), st.floats(1, 8))


@given(MORTALITY, st.floats(0, 0.99), st.floats(0, 200))
def test_survival_falls_from_one_and_never_rises(mortality, postponement, time):
    curves = [mortality, DelayedSenescence(mortality, postponement).period(time)]
    if mortality.hazard(25):
        curves.append(LimitingMortality(mortality))
    for curve in curves:
        alive = curve.survival(np.linspace(0, 300, 1201))
        assert alive[0] == pytest.approx(1, abs=1e-15) and alive[-1] >= 0
        assert (alive[1:] <= alive[:-1] * (1 + 1e-14)).all()


@settings(max_examples=20)
@given(MORTALITY, FERTILITY, st.integers(0, 69))
def test_a_stationary_population_has_a_momentum_of_one(mortality, fertility, open_age):
    lived = mortality.person_years([*range(open_age + 1), 1000])
    women = fd.Population(mortality, fertility, fd.AgeStructure(range(open_age + 1), lived))
    assert women.summary()["momentum"] == pytest.approx(1, rel=1e-9)
    women = replace(women, fertility=fertility.scaled(1 / Stable(women).nrr))
    assert keyfitz_momentum(women) == pytest.approx(1, rel=1e-9)
    assert women.summary()["remaining_years_rate"] == pytest.approx(0, abs=1e-9)


@settings(max_examples=20)
@given(MORTALITY, FERTILITY, st.integers(0, 2**32 - 1), st.sampled_from([1e-30, 7, 1e30]))
def test_only_the_size_depends_on_the_unit_of_counting(mortality, fertility, seed, scale):
    counts = np.random.default_rng(seed).random(ABRIDGED.size)
    usual, scaled = (
        fd.Population(mortality, fertility, fd.AgeStructure(ABRIDGED, unit * counts)).summary()
        for unit in (1, scale)
    )
    scaled["population"] /= scale
    assert scaled == pytest.approx(usual, rel=1e-11)
