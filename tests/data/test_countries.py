from pathlib import Path

import numpy as np
import pytest

import formaldemog as fd
from formaldemog.data import countries
from formaldemog.data.countries import (
    country_names,
    hare_and_lynx,
    un_age_structure,
    un_life_table,
)

EXTRACT = Path(countries.__file__).with_name("extract")


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("United States", ["USA", "us", "united states", "United States of America"]),
        ("United Kingdom", ["UK", "GB", "gbr", "U.K."]),
        ("Namibia", ["NA", "nam"]),
        ("South Korea", ["Republic of Korea", "KOR"]),
        ("Côte d'Ivoire", ["cote d’ivoire", "Ivory Coast"]),
        ("Niger", ["NIGER"]),
        ("Taiwan", ["China, Taiwan Province of China"]),
    ],
)
def test_names_and_codes_in_any_case(name, spellings):
    assert {fd.country(spelling, 2000).name for spelling in spellings} == {name}


@pytest.mark.parametrize(
    ("name", "year", "message"),
    [
        ("Korea", 2000, "did you mean North Korea or South Korea"),
        ("Columbia", 2000, "did you mean Colombia"),
        ("", 2000, "give an ISO code"),
        ("Peru", 1949, "1950 to 2021, with age structure in 1950, 1960, ..., 2020"),
        ("Peru", 2022, "no data for Peru in 2022"),
        ("Peru", 2000.5, "no data for Peru in 2000.5"),
        ("Peru", "then", "the year must be numeric"),
    ],
)
def test_what_is_not_there_is_refused_with_what_is(name, year, message):
    with pytest.raises(fd.InputError, match=message):
        fd.country(name, year)


def test_figures_of_the_world_population_prospects():
    germany = fd.country("Germany", 2010)
    assert germany.life_table.mx[[0, -1]] == pytest.approx([0.00316, 0.51173127])
    assert germany.male_life_table.mx[0] == pytest.approx(0.00378)
    assert germany.male_life_table.nax[0] == pytest.approx(0.14929 - 1.99545 * 0.00378)
    assert germany.age_structure.counts[:5].sum() == pytest.approx(1_700_407.5)
    assert germany.male_age_structure.counts[-1] == 1_573.5
    taiwan = fd.country("Taiwan", 1951).fertility
    per_thousand = np.diff(taiwan.cumulative([10, 15, 20, 50, 55]))[[0, 1, 3]] * 200
    assert per_thousand == pytest.approx([1.34, 61.31, 4.95])
    assert repr(germany).startswith("Population(Germany 2010: 41,")
    assert not any("interpolated" in note for note in germany.notes)


@pytest.mark.parametrize(
    ("year", "words"), [(1983, "1980 and 1990"), (2021, "2020 and the UN's projection for 2030")]
)
def test_other_years_have_rates_alone_and_say_so(year, words):
    chile = fd.country("Chile", year)
    before, after = (un_life_table("Chile", year // 10 * 10 + step).mx for step in (0, 10))
    share = np.log(chile.life_table.mx / before) / np.log(after / before)
    assert share == pytest.approx(year % 10 / 10)
    assert chile.age_structure is chile.male_age_structure is None
    assert f"interpolated geometrically between {words}" in " ".join(chile.notes)
    assert "rates only" in repr(chile)


def test_the_projection_runs_to_2100():
    assert un_life_table("Japan", 2100).ex[0] > un_life_table("Japan", 2020).ex[0] + 5
    assert un_age_structure("Japan", 2100).total < 0.7 * un_age_structure("Japan", 2020).total
    with pytest.raises(fd.InputError, match="1950 to 2100"):
        un_life_table("Japan", 2101)
    with pytest.raises(fd.InputError, match="1950, 1960, ..., 2100"):
        un_age_structure("Japan", 2025)
    with pytest.raises(fd.InputError, match="sex"):
        un_age_structure("Japan", 2020, "both")


def test_the_extract_is_small_complete_and_credited():
    assert len(set(country_names())) == 187
    assert sum(path.stat().st_size for path in EXTRACT.iterdir()) < 2e6
    assert "CC BY 3.0 IGO" in (EXTRACT / "CREDITS.md").read_text("utf-8")
    # Geometric interpolation needs every rate above zero.
    assert np.load(EXTRACT / "mortality.npy").min() > 0


def test_hare_and_lynx():
    pelts = hare_and_lynx()
    assert pelts.index.tolist() == list(range(1845, 1936))
    assert pelts.loc[1845].to_dict() == {"hare": 19.58, "lynx": 30.09}
