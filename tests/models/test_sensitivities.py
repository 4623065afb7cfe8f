"""Sensitivities and elasticities, against small changes in the rates."""

from dataclasses import replace

import numpy as np
import pytest

import formaldemog as fd
from formaldemog.schedules.quadrature import gauss_panels

PERU = fd.country("Peru", 1990)


@pytest.mark.parametrize(
    "leslie", [fd.Leslie.from_schedules(PERU), fd.Leslie([0, 1, 2], [0.5, 0.4, 0.3])]
)
def test_leslie(leslie):
    slopes = np.zeros(leslie.matrix.shape)
    for entry in np.ndindex(slopes.shape):
        moved = leslie.matrix.copy()
        moved[entry] += 1e-7
        slopes[entry] = (np.linalg.eigvals(moved).real.max() - leslie.growth_factor) / 1e-7
    assert leslie.sensitivities == pytest.approx(slopes, abs=1e-6)
    assert leslie.elasticities.sum() == pytest.approx(1)


def test_stable():
    law = fd.Makeham(1e-4, 0.09, 0.005)
    people = replace(PERU, life_table=law)
    stable, (ages, weights) = fd.Stable(people), gauss_panels(np.arange(56), 4)

    def slope(**changed):
        return (fd.Stable(replace(people, **changed)).intrinsic_rate - stable.intrinsic_rate) / 1e-6

    more = fd.Fertility(
        PERU.fertility.ages, PERU.fertility.rates + 1e-6 * (PERU.fertility.ages == 25)
    )
    scaled = fd.Makeham(1e-4 * (1 + 1e-6), 0.09, 0.005 * (1 + 1e-6))
    pairs = [
        (stable.fertility_sensitivity(ages) * (ages // 1 == 25), slope(fertility=more)),
        (stable.fertility_elasticity(ages), slope(fertility=PERU.fertility.scaled(1 + 1e-6))),
        (stable.mortality_sensitivity(ages), -1),
        (stable.mortality_elasticity(ages), slope(life_table=scaled)),
    ]
    for density, right in pairs:
        assert np.vdot(weights, density) == pytest.approx(right, rel=1e-5)


def test_reprs():
    assert repr(fd.Leslie([0, 2], [0.5, 0])) == "Leslie(2 age groups, growth factor 1.0000 a step)"
    assert f"NRR {fd.Stable(PERU).nrr:.3f}, r 0.0" in repr(fd.Stable(PERU))
    assert "nobody" in repr(fd.Stable(replace(PERU, fertility=PERU.fertility.scaled(0))))
