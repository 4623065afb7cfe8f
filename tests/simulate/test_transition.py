"""Momentum along a fall of fertility, from simulated births."""

import numpy as np
import pytest

import formaldemog as fd
from formaldemog.models.joint_decline import JointDecline
from formaldemog.models.momentum import keyfitz_momentum
from formaldemog.models.stable import Stable
from formaldemog.simulate import transition

PERU = fd.country("Peru", 1980)


def test_a_decline_starts_stable_and_its_births_first_follow_fertility():
    stable = Stable(PERU)
    onset = np.log(stable.nrr) / -0.02
    path = transition.decline_from(PERU, -0.02, onset, onset + np.array([-5, 0, 8]))
    assert path.momentum[:2] == pytest.approx(keyfitz_momentum(PERU), rel=1e-3)
    expected = np.exp(stable.intrinsic_rate * np.array([-5, 0, 8]) + [0, 0, -0.16])
    assert path.births == pytest.approx(expected, rel=1e-4)
    assert transition.mothers_ages(PERU)[0] == pytest.approx(
        stable.mean_age_of_childbearing(), abs=1e-3
    )


def test_freezing_mortality_gives_the_joint_momentum():
    mortality = fd.DecliningMortality(np.log(1e-4), 0.09, 0.02)
    bell = fd.Pseudostable(mortality.period(0), 28, -0.02).births
    simulated = transition.frozen_momentum(bell, mortality, 28, [-20, 30], 0.5)
    assert simulated == pytest.approx(
        JointDecline(mortality, 28, -0.02).momentum([-20, 30]), rel=1e-4
    )


def test_mothers_ages_under_level_rates():
    level = fd.Population(fd.Rectangular(80), fd.Fertility(range(20, 40), [0.1] * 20))
    assert transition.mothers_ages(level) == pytest.approx((30, 20 / 12**0.5), rel=1e-4)


def test_a_long_decline_ends_on_the_pseudostable_curve_for_a_narrow_age_of_childbearing():
    law = fd.Gompertz(1e-4, 0.09)
    narrow = fd.Population(law, fd.Fertility.normal(2, 28, 3))
    mu, sigma = transition.mothers_ages(narrow)
    times = np.array([-30, 10.5])
    expected = fd.Pseudostable(law, mu, -0.01, sigma=sigma).momentum(times)
    assert transition.decline_from(narrow, -0.01, -400, times).momentum == pytest.approx(
        expected, rel=1e-4
    )


def test_times_before_the_onset_need_no_run():
    births = transition.decline_from(PERU, -0.02, 0, [-50, -20]).births
    assert births == pytest.approx(1, rel=1e-12)


def test_the_last_age_of_childbearing_counts():
    brief = fd.Population(fd.Rectangular(80), fd.Fertility([28, 29], [1, 1]))
    assert transition.decline_from(brief, 0, 0, [40]).births == pytest.approx(1)
