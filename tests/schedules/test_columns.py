"""Life tables from qx, lx and nLx, and laws fitted to tables."""

import numpy as np
import pytest

import formaldemog as fd

PLACES = [("Mali", 1950), ("Peru", 1990), ("Japan", 2020)]
TABLES = [fd.country(*place).life_table for place in PLACES]
TABLES += [fd.LifeTable(range(101), table.hazard(np.arange(101) + 0.5)) for table in TABLES]
tables = pytest.mark.parametrize("table", TABLES)


@tables
@pytest.mark.parametrize("radix", [1, 1000, 100_000])
def test_each_column_gives_the_table_back(table, radix):
    frame, last = table.to_frame(radix), table.mx[-1]
    assert frame.Tx.iloc[0] == pytest.approx(radix * table.ex[0]) == frame.Lx.sum()
    for rebuilt in (
        fd.LifeTable.from_qx(frame.index, frame.qx, open_rate=last),
        fd.LifeTable.from_lx(frame.index, frame.lx, open_rate=last),
        fd.LifeTable.from_lx(frame.index, frame.lx, frame.nax, open_rate=last),
    ):
        assert rebuilt.mx == pytest.approx(table.mx, rel=1e-6)
        assert rebuilt.Lx == pytest.approx(table.Lx, rel=1e-8)
    assert fd.LifeTable.from_lx(frame.index, frame.lx).ex[0] == pytest.approx(table.ex[0], abs=0.05)
    lived = fd.LifeTable.from_Lx(frame.index, frame.Lx)
    assert lived.Lx == pytest.approx(table.Lx, rel=1e-8)
    assert lived.mx == pytest.approx(table.mx, rel=1e-4)


@tables
def test_columns_rounded_as_in_print(table):
    frame = table.to_frame(100_000).round()
    rebuilt = fd.LifeTable.from_Lx(frame.index, frame.Lx)
    assert rebuilt.ex[0] == pytest.approx(table.ex[0], abs=1e-3)
    assert rebuilt.lx == pytest.approx(table.lx[: rebuilt.lx.size], abs=3e-3)
    assert fd.LifeTable.from_lx(frame.index, frame.lx).ex[0] == pytest.approx(table.ex[0], abs=0.05)


def test_a_last_qx_below_one_closes_its_group():
    table = fd.LifeTable.from_qx([70, 80, 90], [0.3, 0.6, 0.9])
    assert table.ages.tolist() == [70, 80, 90, 100]
    assert table.lx == pytest.approx([1, 0.7, 0.28, 0.028])


def test_a0_alone_and_both_sexes():
    ages, mx = TABLES[0].ages, TABLES[0].mx
    given = fd.LifeTable(ages, mx, a0=0.2)
    assert given.nax.tolist() == [0.2, *TABLES[0].nax[1:]]
    assert given.qx[0] == pytest.approx(mx[0] / (1 + 0.8 * mx[0]))
    assert fd.LifeTable.from_lx(ages, given.lx, a0=0.2).mx[:-1] == pytest.approx(mx[:-1])
    assert fd.LifeTable(ages, mx, sex="both").nax[0] == pytest.approx((0.31411 + 0.29915) / 2)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: fd.LifeTable.from_qx([0, 50, 80], [100, 500, 1000]), "per 1,000"),
        (lambda: fd.LifeTable.from_qx([0, 50], [0, 1]), "open_rate"),
        (lambda: fd.LifeTable.from_lx([0, 50, 80], [100, 80, 90]), "rises at age 80"),
        (lambda: fd.LifeTable.from_lx([0, 50], [0, 0]), "survivors"),
        (lambda: fd.LifeTable.from_Lx([0, 5, 10, 15], [4, 4.5, 3, 9]), "at age 5"),
        (lambda: fd.LifeTable([0, 1], [0.1, 0.1], a0=1.5), "between 0 and 1"),
        (lambda: fd.LifeTable([20, 21], [0.1, 0.1], a0=0.1), "age 0"),
        (lambda: fd.Gompertz.fit(TABLES[0], ages=(30, 36)), "needs 2 closed groups"),
        (lambda: fd.Gompertz.fit(TABLES[0], ages=(0, 15)), "do not rise"),
        (lambda: fd.Gompertz.fit(fd.country("Peru", 2020)), "life table"),
    ],
)
def test_refusals(build, cause):
    with pytest.raises(fd.InputError, match=cause):
        build()


@pytest.mark.parametrize(
    "law",
    [
        fd.Gompertz(2e-5, 0.1),
        fd.Makeham(2e-5, 0.1, 0.002),
        fd.Siler(2e-5, 0.1, 0.002, 0.1, 1.3),
        fd.GammaGompertz(2e-5, 0.12, 0.5),
    ],
)
@pytest.mark.parametrize("ages", [np.arange(101), TABLES[0].ages])
def test_a_law_is_found_again_in_its_own_table(law, ages):
    fitted = type(law).fit(fd.LifeTable.from_lx(ages, law.survival(ages)))
    assert vars(fitted) == pytest.approx(vars(law), rel=1e-6)


@tables
def test_laws_fitted_to_real_tables(table):
    assert fd.Siler.fit(table).life_expectancy() == pytest.approx(table.ex[0], abs=1.5)
    for law in (fd.Gompertz, fd.Makeham, fd.GammaGompertz):
        fitted = law.fit(table, ages=(60, 95))
        assert fitted.life_expectancy(60) == pytest.approx(table.life_expectancy(60), abs=0.5)
    assert fd.Rectangular.fit(table).omega == table.ex[0]
