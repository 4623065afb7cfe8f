"""All the embedded country-years, and what is assumed for them."""

from dataclasses import replace

import numpy as np
import pytest

import formaldemog as fd
from formaldemog.data.countries import un_life_table


def test_each_row_is_a_summary():
    world = fd.world().set_index(["country", "year"])
    assert len(world) == 13_464 == world.e0.count()
    assert world.momentum.count() == 187 * 8
    extremes = [*world.idxmin(), *world.idxmax(), *world.index[::211]]
    for name, year in extremes:
        summary = {
            k: np.nan if v is None else v for k, v in fd.country(name, year).summary().items()
        }
        assert list(summary) == list(world)
        assert world.loc[name, year].to_dict() == pytest.approx(
            summary, rel=1e-7, abs=1e-9, nan_ok=True
        )


def test_the_pandemic_does_not_reach_back():
    mexico = fd.country("Mexico", 2019)
    assert mexico.life_table.ex[0] == pytest.approx(77.59, abs=0.005)
    assert "between 2010 and the UN's projection for 2030" in " ".join(mexico.notes)
    assert un_life_table("Mexico", 2020).ex[0] < 76


def implied(population):
    return [note for note in population.notes if "sex ratio" in note]


def test_the_children_imply_a_sex_ratio():
    china = fd.country("China", 2010)
    assert "sex ratio at birth of 1.18" in implied(china)[0]
    assert implied(fd.country("China", 2005))
    assert len(implied(replace(china, name="Copy"))) == 1
    assert not implied(fd.country("Germany", 2010))
    right = fd.country("China", 2010, sex_ratio_at_birth=1.18)
    assert not implied(right)
    assert right.summary()["nrr"] == pytest.approx(china.summary()["nrr"] * 2.05 / 2.18)
