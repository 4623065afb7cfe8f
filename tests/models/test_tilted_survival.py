import numpy as np
import pytest
from scipy.stats import truncnorm

import formaldemog as fd
from formaldemog.models.tilted_survival import TiltedSurvival, survival_edges
from formaldemog.schedules.quadrature import gauss_panels


@pytest.mark.parametrize(
    "law",
    [
        fd.Gompertz(1e-5, 0.11),
        fd.Gompertz(1e-20, 1.5),
        fd.Siler(1e-5, 0.11, 0.001, 20, 400),
        fd.Makeham(1e-5, 0.11, 3),
        fd.Rectangular(70.5),
    ],
)
def test_a_few_panels_integrate_survival_to_rounding(law):
    edges = survival_edges(law, 0, np.inf)
    ages, weights = gauss_panels(edges)
    assert np.vdot(weights, law.survival(ages)) == pytest.approx(law.life_expectancy(), rel=1e-13)
    assert edges.size < 60 and np.isfinite(law.cumulative_hazard(edges[:-1])).all()


@pytest.mark.parametrize("sd", [1e-4, 0.3, 8, 100])
def test_without_deaths_the_moments_are_those_of_a_truncated_normal(sd):
    vertex = np.array([10, 16 + sd / 3, 50.1, 80 + sd])
    found = TiltedSurvival(fd.Rectangular(80), -0.5 / sd**2, 10, 99).moments(vertex, vertex)
    normal = truncnorm((10 - vertex) / sd, (80 - vertex) / sd, vertex, sd)
    inside = np.minimum(vertex, 80)
    log_total = -(((inside - vertex) / sd) ** 2) / 2 - normal.logpdf(inside)
    assert found.log_total == pytest.approx(log_total, abs=1e-9)
    assert found.mean == pytest.approx(normal.mean(), rel=1e-12)
    assert found.variance == pytest.approx(normal.var(), rel=1e-8)
