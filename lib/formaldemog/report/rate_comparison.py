"""Lotka's r against r by remaining years over many populations, as in Riffe (2013)."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from ..data.countries import DECADES, country
from ..data.human_databases import read_human_database
from ..data.population import Population
from ..models.remaining_years import RemainingYears
from ..models.stable import Stable
from ..schedules import AgeStructure, Fertility, Floats, InputError, LifeTable

# The first and last year of each population, from the note to the paper's Figure 2.
PAPER_YEARS = {
    "AUT": (1951, 2010), "BGR": (1947, 2009), "BLR": (1964, 2009), "CAN": (1921, 2007),
    "CHE": (1932, 2011), "CZE": (1950, 2011), "DEUTE": (1956, 2010), "DEUTNP": (1990, 2010),
    "DEUTW": (1956, 2010), "ESP": (1922, 2006), "EST": (1959, 2010), "FIN": (1939, 2009),
    "FRATNP": (1946, 2010), "GBR_NIR": (1974, 2009), "GBR_NP": (1974, 2009),
    "GBR_SCO": (1945, 2009), "GBRTENW": (1938, 2009), "HUN": (1950, 2009), "IRL": (1955, 2009),
    "JPN": (1947, 2009), "LTU": (1959, 2010), "NLD": (1950, 2009), "NOR": (1967, 2009),
    "PRT": (1940, 2009), "RUS": (1959, 2010), "SVK": (1950, 2009), "SVN": (1983, 2009),
    "SWE": (1891, 2010), "TWN": (1976, 2010), "UKR": (1959, 2006), "USA": (1933, 2010),
}  # fmt: skip

# Its findings as printed. The shares are of its counts: 1373, 693 and 138 of 1834, 356 of 693, and
# 1017 of the other 1141.
PAPER_FINDINGS = {
    "Population-years": "1834",
    "Mean r, Lotka": "-0.0027",
    "Mean r, remaining years": "-0.0010",
    "Ratio of variances": "0.75",
    "Lotka's r positive (%)": "37.8",
    "Remaining-years r larger (%)": "74.9",
    "Larger, where Lotka's r > 0 (%)": "51.4",
    "Larger, where Lotka's r < 0 (%)": "89.1",
    "Opposite signs (%)": "7.5",
    "Y damps faster than Leslie (%)": "100.0",
    "Least damping ratio, Leslie": "1.01258",
    "Greatest damping ratio, Leslie": "1.0518",
    "Least damping ratio, Y": "1.0455",
    "Greatest damping ratio, Y": "1.0868",
}
Years = dict[int, tuple[Floats, Floats]]
_CLASSES = 111
_COLUMNS = ["name", "year", "lotka_r", "remaining_years_r", "leslie_damping", "y_damping"]


def compare(populations: Iterable[Population]) -> pd.DataFrame:
    """Both intrinsic rates and both damping ratios, a row per population."""
    return pd.DataFrame(map(_row, populations), columns=_COLUMNS)


def findings(rates: pd.DataFrame) -> dict[str, float]:
    """Our values for `PAPER_FINDINGS`; NaN for one that these rows cannot give."""
    lotka, remaining = rates.lotka_r, rates.remaining_years_r
    larger, faster = remaining > lotka, rates.y_damping > rates.leslie_damping
    shares = [
        lotka > 0,
        larger,
        larger[lotka > 0],
        larger[lotka < 0],
        lotka * remaining < 0,
        faster,
    ]
    ratio = remaining.var() / lotka.var() if lotka.nunique() > 1 else float("nan")
    values = [len(rates), lotka.mean(), remaining.mean(), ratio, *(100 * s.mean() for s in shares)]
    for ratios in (rates.leslie_damping, rates.y_damping):
        values += [ratios.min(), ratios.max()]
    return dict(zip(PAPER_FINDINGS, values, strict=True))


def papers_countries() -> list[Population]:
    """The embedded country-years on the paper's list. A code that ends in NP is a whole nation."""
    return [
        country(code[:3], year)
        for code, (first, last) in PAPER_YEARS.items()
        for year in DECADES
        if first <= year <= last and (len(code) == 3 or code.endswith("NP"))
    ]


def on_papers_list(rates: pd.DataFrame) -> pd.DataFrame:
    """The rows for the countries and years that the paper used."""
    listed = {
        (code, y) for code, (start, end) in PAPER_YEARS.items() for y in range(start, end + 1)
    }
    return rates.loc[[key in listed for key in zip(rates.name, rates.year, strict=True)]]


def beside_paper(samples: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The findings as text, with the paper's digits: a column for it, and one for each sample."""
    table = pd.DataFrame({"paper": PAPER_FINDINGS})
    places = [len(printed.partition(".")[2]) for printed in table.paper]
    for title, rates in samples.items():
        values = zip(findings(rates).values(), places, strict=True)
        table[title] = ["-" if pd.isna(value) else f"{value:.{n}f}" for value, n in values]
    return table


def report(rates: pd.DataFrame) -> str:
    """The findings for the paper's countries and years and for all, and what the list lacks."""
    listed = on_papers_list(rates)
    text = beside_paper({"its list": listed, "all years": rates}).to_string()
    held = Counter(listed.name)
    short = [code for code, (first, last) in PAPER_YEARS.items() if held[code] <= last - first]
    if short:
        text += f"\n\nOn its list, but absent or incomplete: {', '.join(short)}"
    return text


def compare_files(hmd: Path, hfd: Path) -> tuple[pd.DataFrame, list[str]]:
    """`compare` for every year that the two databases share, and a line on each thing left out."""
    if not hmd.is_dir():
        raise InputError(f"{hmd} is not a folder: name the one that holds the HMD's files")
    rows, left_out = [], []
    for code, fertility in sorted(_fertility(hfd).items()):
        paths = [_find(hmd, code, f"{kind}_1x1.txt") for kind in ("Deaths", "Exposures")]
        if None in paths:
            left_out.append(f"{code}: no Deaths_1x1 and Exposures_1x1 files")
            continue
        deaths, exposure = (_years(read_human_database(p), "female", p) for p in paths if p)
        for year in sorted(fertility.keys() & deaths.keys() & exposure.keys()):
            try:
                table = LifeTable.from_counts(*deaths[year], exposure[year][1])
                schedules = table, Fertility(*fertility[year]), AgeStructure(*exposure[year])
                rows.append(_row(Population(*schedules, name=code, year=year)))
            except InputError as error:
                left_out.append(f"{code} {year}: {error}")
    if not rows:
        cause = left_out[0] if left_out else "they have no year in common"
        raise InputError(f"nothing to compare in {hmd} and {hfd} ({cause})")
    return pd.DataFrame(rows, columns=_COLUMNS), left_out


def _row(women: Population) -> tuple[object, ...]:
    model = RemainingYears(women, _CLASSES)
    rates = Stable(women).intrinsic_rate, model.intrinsic_rate
    return women.name, women.year, *rates, model.leslie_damping_ratio(), model.damping_ratio()


def _fertility(hfd: Path) -> dict[str, Years]:
    """Each population's rates, from the first file that has them."""
    found: dict[str, Years] = {}
    for path in _nearest_first(hfd.rglob("*asfrRR.txt")) if hfd.is_dir() else [hfd]:
        table = read_human_database(path)
        if "code" not in table:
            if not (named := re.match("[A-Z_]{3,}", path.name)):
                raise InputError(f"which country is in {path}? Name it as in USAasfrRR.txt")
            table["code"] = named[0]
        for code, rows in table.groupby("code"):
            if code not in found:
                found[str(code)] = _years(rows, "asfr", path)
    if not found:
        raise InputError(f"{hfd} holds no fertility rates: expected asfrRR.txt or USAasfrRR.txt")
    return found


def _find(hmd: Path, code: str, name: str) -> Path | None:
    """The HMD names a file for its country, or puts it in the country's folder."""
    paths = [*hmd.rglob(f"{code}.{name}"), *hmd.rglob(f"{code}/**/{name}")]
    return next(iter(_nearest_first(paths)), None)


def _nearest_first(paths: Iterable[Path]) -> list[Path]:
    # In one folder, a country's own file, whose name is longer, comes before that of all.
    return sorted(paths, key=lambda path: (len(path.parts), -len(path.name), path))


def _years(table: pd.DataFrame, column: str, path: Path) -> Years:
    if column not in table or table.duplicated(["year", "age"]).any():
        raise InputError(f"{path} must have one {column!r} figure for each year and age")
    years, ages, values = (table[name].to_numpy() for name in ("year", "age", column))
    return {int(year): (ages[years == year], values[years == year]) for year in set(years)}
