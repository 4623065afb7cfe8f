import numpy as np
import pytest

import formaldemog as fd
from formaldemog.simulate.death_cohorts import families
from formaldemog.simulate.lives import mean_band


def test_births_fall_in_the_fertile_class_and_within_the_years():
    # Founders aged 2 die at time 8, so they have from 3 to 4 years left between times 4 and 5.
    lives = families(np.full(5000, 2), fd.Rectangular(10), [0, 0, 0, 2, 0], years=4.5, seed=1)
    daughters = lives.born > 0
    assert (lives.born[~daughters] == -2).all()
    assert np.allclose(lives.died - lives.born, 10)
    assert lives.born[daughters].min() >= 4 and lives.born.max() <= 4.5
    assert mean_band(lives.born[daughters]).contains(4.25)
    sizes = np.bincount(lives.founder[daughters], minlength=5000)
    assert mean_band(sizes).contains(1) and mean_band(sizes == 0).contains(np.exp(-1))


def test_founders_bear_nothing_before_the_start():
    lives = families(np.full(4000, 9.5), fd.Rectangular(10), [2], years=5, seed=2)
    assert mean_band(np.bincount(lives.founder) - 1).contains(1)
    assert 0 < lives.born[4000:].min() < lives.born.max() < 0.5


def test_constant_rates_give_a_birth_and_death_process():
    lives = families(np.full(8000, 30), fd.LifeTable([0], [0.2]), [0.3] * 200, years=10, seed=3)
    for time in (0, 4, 10):
        sizes = np.bincount(lives.founder, lives.alive(time))
        assert mean_band(sizes).contains(np.exp(0.1 * time))


def test_a_seed_repeats_and_nobody_has_no_heirs():
    def run(ages, seed):
        return families(ages, fd.Gompertz(1e-4, 0.1), [0.02] * 80, years=50, seed=seed).died

    assert np.array_equal(run([20, 30], 1), run([20, 30], 1))
    assert run([20, 30], 1)[0] != run([20, 30], 2)[0]
    assert not run([], 1).size


@pytest.mark.parametrize(
    ("ages", "fertility", "years", "message"),
    [
        ([-1], [1], 1, "negative"),
        ([1], [1, -1], 1, "fertility.*negative"),
        ([1], [1], -1, "years"),
        ([9.5], [1e8], 1, "fewer founders"),
    ],
)
def test_bad_input_names_its_cause(ages, fertility, years, message):
    with pytest.raises(fd.InputError, match=message):
        families(ages, fd.Rectangular(10), fertility, years=years, seed=0)


def test_a_newborn_founder_is_alive_at_once():
    assert families([0], fd.Rectangular(10), [1], years=0, seed=1).alive(0).tolist() == [True]


def test_births_after_the_last_year_do_not_count_towards_the_limit():
    assert families([0], fd.Rectangular(10), [1e8], years=1, seed=1).born.size == 1
