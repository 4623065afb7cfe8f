"""Riffe's (2013) comparison on the HMD's and the HFD's files, as the docs report it."""

from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from formaldemog.data.human_databases import read_human_database
from formaldemog.report import rate_comparison

PAGE = Path(__file__).parents[2] / "docs/reproductions/remaining_years.md"


def by_the_papers_sums(deaths, exposure, fertility):
    """Both rates from equations 3, 5, 10 and 11 as printed, on a constant-hazard life table."""
    lx = np.exp(-np.cumsum(np.append(0, deaths[:105] / exposure[:105])))
    lx = np.pad(lx, (0, 110))
    dx, ages = -np.diff(lx), np.arange(105)
    dying = (dx[ages[:, None] + ages] + dx[ages[:, None] + ages + 1]) / 2
    lived = (lx[ages] + lx[ages + 1]) / 2
    daughters, women = np.pad(fertility, (12, 49)) / 2.05, exposure[:105]
    by_years_left = (daughters * women / lived) @ dying / ((women / lived) @ dying)
    return [
        brentq(lambda r, kernel=kernel: kernel @ np.exp(-r * (ages + 0.5)) - 1, -0.1, 0.1)
        for kernel in (lived * daughters, dying @ by_years_left)
    ]


@pytest.mark.slow
def test_the_findings_are_near_the_papers_and_as_documented(real_data):
    rates, left_out = rate_comparison.compare_files(real_data / "hmd", real_data / "hfd/asfrRR.txt")
    assert not left_out
    assert rate_comparison.report(rates).endswith("absent or incomplete: IRL")

    listed = rate_comparison.on_papers_list(rates)
    ours = rate_comparison.findings(listed)
    paper = {row: float(value) for row, value in rate_comparison.PAPER_FINDINGS.items()}
    assert ours.pop("Population-years") == 1834 - 55
    # Ireland's 55 years are 3 % of the paper's, and both databases have been revised since.
    for row, value in ours.items():
        allowed = 3 if "%" in row else 0.0003 if "Mean" in row else 0.005 if "damp" in row else 0.02
        assert value == pytest.approx(paper[row], abs=allowed), row
    assert ours["Y damps faster than Leslie (%)"] == 100

    samples = {"list": listed, "to 2010": rates[rates.year <= 2010], "all": rates}
    page = PAGE.read_text(encoding="utf-8")
    for row in rate_comparison.beside_paper(samples).itertuples():
        assert f"| {' | '.join(row)} |" in page

    usa = rates[rates.name == "USA"].set_index("year")
    deaths, exposure = (
        read_human_database(real_data / f"hmd/USA.{kind}_1x1.txt").set_index("year").female
        for kind in ("Deaths", "Exposures")
    )
    asfr = read_human_database(real_data / "hfd/asfrRR.txt").query("code == 'USA'")
    # The simpler table spreads infant deaths over the whole year, which tells in the 1930s.
    for year, rows in asfr.groupby("year"):
        second = by_the_papers_sums(deaths[year].values, exposure[year].values, rows.asfr.values)
        assert list(usa.loc[year, ["lotka_r", "remaining_years_r"]]) == pytest.approx(
            second, abs=5e-5
        )
