"""Schmertmann and Rau (2015) on single-age files, as docs/reproductions/germany.md shows it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import formaldemog as fd
from formaldemog.data.human_databases import read_human_database
from formaldemog.models.postponement import LimitingMortality
from formaldemog.models.stable import Stable
from formaldemog.models.stationary_paths import POLICIES, slowest_wave, stationary_limit
from formaldemog.schedules.fitting import FittedLifeTable

PAGE = Path(__file__).parents[2] / "docs/reproductions/germany.md"
UNITS = {"population": 1e6, "births": 1e3, "support_ratio": 1}
TABLE_1 = {
    "women (millions), 2010": "41.7 41.7 41.7",
    "women, 2050": "37.0 41.7 33.4",
    "women, 2100": "34.1 41.7 27.4",
    "women, limit": "34.1 41.7 27.4",
    "births (thousands), 2010": "331 331 331",
    "births, 2050": "442 606 331",
    "births, 2100": "405 458 331",
    "births, limit": "412 504 331",
    "support ratio, 2010": "2.76 2.76 2.76",
    "support ratio, 2050": "1.92 2.12 1.69",
    "support ratio, 2100": "2.57 2.65 2.59",
    "support ratio, limit": "2.59 2.59 2.59",
    "lowest after 2100": "2.53 2.03 2.59",
    "highest after 2100": "2.67 3.28 2.59",
}
TABLE_2 = {
    "life expectancy": "83 4397 4397 4397",
    "TFR": "1.39 2.07 2.07 2.07",
    "women (millions)": "42 1811 42 1458",
    "births (thousands)": "331 412 9 331",
    "births per 1,000": "7.9 0.2 0.2 0.2",
    "deaths per 1,000": "10.8 0.2 0.2 0.2",
    "support ratio": "2.76 0.01 0.01 0.01",
}


def on_the_page(*rows):
    lines = "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)
    assert lines in PAGE.read_text("utf-8"), f"the page should have\n{lines}"


def beside(ours, printed):
    """Rows for the page, with a digit more than the paper prints."""
    for values, (name, texts) in zip(ours, printed.items(), strict=True):
        pairs = zip(values, texts.split(), strict=True)
        yield name, *(f"{x:.{len(text.partition('.')[2]) + 1}f} ({text})" for x, text in pairs)


def gaps(ours, printed):
    return np.abs(ours / np.array([texts.split() for texts in printed.values()], float) - 1)


@pytest.fixture(scope="module")
def women(real_data):
    """The Human Mortality Database's counts of 2010."""
    names = ("Deaths_1x1", "Exposures_1x1", "Population")
    files = (read_human_database(real_data / f"hmd/DEUTNP.{name}.txt") for name in names)
    return [file.query("year == 2010").female.to_numpy() for file in files]


@pytest.fixture(scope="module")
def germany(real_data, women):
    deaths, exposure, by_age = women
    lines = (real_data / "destatis/12411-0006.csv").read_text("latin-1").splitlines()
    *young, old, total = (int(x.split(";")[3]) for x in lines if x.startswith("31.12.2009;"))
    assert len(young) == 85 and sum(young) + old == total == 41_698_651
    rates = read_human_database(real_data / "hfd/2015/asfrRR.txt")
    rates = rates.query("code == 'DEUTNP' and year == 2010")
    return fd.Population(
        FittedLifeTable(range(111), deaths, exposure),
        fd.Fertility(rates.age, rates.asfr),
        fd.AgeStructure(range(111), [*young, *old * by_age[85:] / by_age[85:].sum()]),
    )


@pytest.fixture(scope="module")
def runs(germany):
    spans = zip(POLICIES, (700, 2800, 200), strict=True)
    return [fd.project(germany, years, policy, age_structures=True) for policy, years in spans]


def test_table_1(germany, runs):
    def table(early):
        rows = []
        for column, unit in UNITS.items():
            years = (0, 40, 90) if column == "births" else (0, 40 - early, 90 - early)
            rows += [[run.totals[column][year] / unit for run in runs] for year in years]
            rows += [[stationary_limit(germany, policy)[column] / unit for policy in POLICIES]]
        late = [run.totals.support_ratio[90 - early :] for run in runs]
        return np.array([*rows, [x.min() for x in late], [x.max() for x in late]])

    as_dated, earlier = gaps(table(0), TABLE_1), gaps(table(1), TABLE_1)
    assert as_dated[:8].max() < 0.01 and as_dated.max() < 0.02 and earlier.max() < 0.01
    assert runs[1].totals.population.to_numpy() == pytest.approx(41_698_651, rel=1e-10)
    on_the_page(*beside(table(0), TABLE_1))
    on_the_page(
        *(
            (name, *(f"{100 * part.max():.1f} %" for part in np.split(gap, [4, 8])))
            for name, gap in (("at 40 and 90 years", as_dated), ("at 39 and 89 years", earlier))
        )
    )


def test_times_to_settle(germany, runs):
    rows = []
    for policy, run, printed in zip(
        POLICIES, runs, [(562, 532), (0, 2555), (107, 109)], strict=True
    ):
        counts = {"total": run.totals[["population"]], "ages": run.age_structures}
        for (what, frame), theirs in zip(counts.items(), printed, strict=True):
            ours = max(frame.index[frame.diff().abs().max(axis=1) >= 1] + 1, default=0)
            assert abs(ours - theirs) <= 2
            predicted = "none"
            if policy != "constant_births":
                predicted = round(getattr(slowest_wave(germany, policy), f"{what}_steady_after"))
                assert predicted == pytest.approx(ours, rel=0.01)
            rows.append((f"{policy.replace('_', ' ')}, {what}", theirs, ours, predicted))
    on_the_page(*rows)


@pytest.mark.slow
def test_table_2(germany):
    limiting = replace(germany, life_table=LimitingMortality(germany.life_table))
    final = pd.DataFrame([stationary_limit(limiting, policy) for policy in POLICIES])
    today = fd.project(germany, 0).totals.assign(e0=germany.life_table.life_expectancy())
    x = pd.concat(
        [today, final.assign(e0=limiting.life_table.life_expectancy(), deaths=final.births)]
    )
    crude = [1e3 * flow / x.population for flow in (x.births, x.deaths)]
    ours = np.array([x.e0, x.tfr, x.population / 1e6, x.births / 1e3, *crude, x.support_ratio])
    assert gaps(ours, TABLE_2)[:, 0].max() < 0.01
    # With the paper's life expectancy in place of ours, the final sizes are the paper's.
    assert final.births[[0, 2]].to_numpy() * 4397 == pytest.approx([1811e6, 1458e6], rel=0.005)
    on_the_page(*beside(ours, TABLE_2))
    ends = pd.DataFrame(
        fd.project(germany, 30_000, policy, postponement=0.9, step=5).totals.iloc[-1]
        for policy in POLICIES
    )[final.columns]
    assert ends.to_numpy() == pytest.approx(final.to_numpy(), rel=3e-3)
    assert ends.population.iloc[1] == pytest.approx(41_698_651, rel=1e-10)
    rows = [
        ("women (millions)", "population", 1e6, ".1f"),
        ("births a year", "births", 1, ",.0f"),
        ("TFR", "tfr", 1, ".4f"),
        ("support ratio", "support_ratio", 1, ".5f"),
    ]
    for name, column, unit, form in rows:
        pairs = zip(ends[column] / unit, final[column] / unit, strict=True)
        on_the_page((name, *(f"{run:{form}} ({limit:{form}})" for run, limit in pairs)))


def test_the_limit_of_life_expectancy_is_fragile(germany, women):
    deaths, exposure, _ = women
    fit = germany.life_table
    choices = {f"our fit (penalty {fit.penalty:.1f}, onset 25)": (fit, 25)}
    for penalty in (0.01, 1000):
        refit = FittedLifeTable(range(111), deaths, exposure, penalty=penalty)
        choices[f"penalty {penalty}"] = refit, 25
    choices |= {f"onset {age}": (fit, age) for age in (20, 30)}
    limits = {name: LimitingMortality(*choice) for name, choice in choices.items()}
    lives = [limit.life_expectancy() for limit in limits.values()]
    assert min(lives) < 4397 < max(lives)
    on_the_page(
        *(
            (name, f"{x.baseline.life_expectancy():.2f}", f"{1e5 * x.level:.1f}", f"{life:,.0f}")
            for (name, x), life in zip(limits.items(), lives, strict=True)
        )
    )


def test_figures_in_the_prose(germany, runs):
    def dip(policy, pace):
        size = fd.project(germany, 480, policy, pace, step=1).totals.population
        return size.min() / 1e6, size.idxmin(), (size[size.idxmin() :] >= size[0]).idxmax()

    fast, slow = (np.array([dip(policy, x) for x in (0.1, 0.2)]).T for policy in POLICIES[::2])
    assert fast[0] == pytest.approx([36.9, 39.4], rel=0.01)
    limiting = replace(germany, life_table=LimitingMortality(germany.life_table))
    replacement = [Stable(x).replacement_tfr for x in (germany, limiting)]
    _, working, old = Stable(germany).shares([0, 15, 65])
    tfr, size = runs[1].totals.tfr[1:], runs[0].totals.population

    def pair(values, digits=0):
        return " and ".join(f"{value:.{digits}f}" for value in values)

    on_the_page(
        ("mean age of childbearing", "30.3", f"{germany.fertility.mean_age:.2f}"),
        ("replacement level of fertility", "1.008", f"{replacement[0] / 2.05:.4f}"),
        ("replacement TFR, now and in the limit", "2.0703 and 2.0697", pair(replacement, 4)),
        ("final support ratio at 2010 rates", "1.55", f"{working / old:.2f}"),
        ("constant population: lowest TFR", "1.5", f"{tfr.min():.2f}"),
        ("its year", "early 2070s", 2010 + tfr.idxmin()),
        ("constant fertility: years of growth before the fall", "not mentioned", size.idxmax()),
        ("fewest women (millions)", "36.9 and 39.4", pair(fast[0], 2)),
        ("years to that trough", "about 60", pair(fast[1])),
        ("years to recover", "almost 200, and about 100", pair(fast[2])),
        ("constant births: years to the trough", "about 60", pair(slow[1])),
        ("years to recover", "almost twice the above", pair(slow[2])),
    )
