import numpy as np
import pytest
from scipy.integrate import quad

from formaldemog.schedules import Gompertz, InputError, LifeTable, Rectangular, Siler
from formaldemog.schedules.delayed_senescence import DelayedSenescence

LAW = Siler(1e-4, 0.09, 1e-3, 0.05, 1.0)


def test_the_hazard_has_the_three_pieces_of_equation_20():
    surface = DelayedSenescence(LAW, 0.2)
    assert surface.hazard([3, 25, 30, 35, 60], 50) == pytest.approx(LAW.hazard([3, 25, 25, 25, 50]))
    assert surface.hazard(60, [-10, 0, 100, 1000]) == pytest.approx(LAW.hazard([60, 60, 40, 25]))
    assert DelayedSenescence(LAW, 0.5, onset=0).hazard(4, 10) == LAW.hazard(0)
    assert surface.period(0) is surface.period(-5) is LAW


@pytest.mark.parametrize("age", [0, 10, 25, 30, 35, 70])
def test_a_period_integrates_its_own_hazard(age):
    surface = DelayedSenescence(LAW, 0.2)
    period = surface.period(50)
    assert period.hazard(age) == surface.hazard(age, 50)
    summed = quad(period.hazard, 0, age, points=[25, 35])[0]
    assert period.cumulative_hazard(age) == pytest.approx(summed, rel=1e-9)
    lived = quad(period.survival, age, 200, points=[25, 35])[0]
    assert period.life_expectancy(age) == pytest.approx(lived / period.survival(age), rel=1e-9)


def test_breaks_move_with_the_schedule():
    table = LifeTable([0, 10, 50], [0.01, 0.02, 0.1])
    assert DelayedSenescence(table, 0.2).period(50).breaks.tolist() == [10, 25, 35, 60]
    period = DelayedSenescence(Rectangular(80), 0.2).period(50)
    assert period.life_expectancy([0, 30, 85, 95]) == pytest.approx([90, 60, 5, 0])
    assert "delayed by 10 years" in repr(period)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((LAW, 1), "below 1, not 1"),
        ((LAW, -0.1), "below 1, not -0.1"),
        ((LAW, np.nan), "postponement must be finite"),
        ((Gompertz(1e-5, 0.1), 0.1, -1), "onset must be zero or positive"),
        ((Rectangular(20), 0.1), "nobody lives to the onset"),
    ],
)
def test_bad_parameters(arguments, cause):
    with pytest.raises(InputError, match=cause):
        DelayedSenescence(*arguments)


def test_a_short_delay_counts():
    assert DelayedSenescence(LAW, 0.2).period(1).hazard(60) == pytest.approx(LAW.hazard(59.8))
    assert DelayedSenescence(LAW, 0.2).period(1).breaks.tolist() == [25, 25.2]
