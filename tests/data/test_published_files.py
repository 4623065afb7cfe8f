import pandas as pd
import pytest

import formaldemog as fd
from formaldemog.data.human_databases import read_human_database


def test_germany_2010_from_counts(real_data):
    hmd = real_data / "hmd"
    germany = fd.read_population(
        mortality=hmd / "DEUTNP.Deaths_1x1.txt",
        exposure=hmd / "DEUTNP.Exposures_1x1.txt",
        fertility=real_data / "hfd/birthsRR.txt",
        population=hmd / "DEUTNP.Population.txt",
        year=2010,
        code="DEUTNP",
    )
    assert germany.name == "Germany"
    assert germany.age_structure.total == pytest.approx(41_205_411, abs=1)
    assert germany.fertility.tfr == pytest.approx(1.420, abs=5e-4)


@pytest.mark.parametrize("year", [1933, 1959, 2020])
def test_every_route_gives_the_published_life_expectancy(real_data, year):
    hmd, asfr = real_data / "hmd", real_data / "hfd/USAasfrRR.txt"
    published = read_human_database(hmd / "USA.fltper_1x1.txt").query("year == @year")
    deaths, exposure = hmd / "USA.Deaths_1x1.txt", hmd / "USA.Exposures_1x1.txt"
    for population in [
        fd.read_population(hmd / "USA.fltper_1x1.txt", asfr, year=year),
        fd.read_population(published[["age", "qx"]], asfr, year=year),
        fd.read_population(deaths, asfr, year=year, exposure=exposure),
    ]:
        # The HMD prints two decimals, and smooths its rates above age 80.
        assert population.life_table.ex[0] == pytest.approx(published.ex.iloc[0], abs=0.02)


@pytest.mark.parametrize("name", ["Mx_1x1", "Mx_5x1", "fltper_5x1"])
def test_single_and_five_year_ages_agree(real_data, name):
    hmd = real_data / "hmd"
    published = read_human_database(hmd / "GBRTENW.fltper_5x1.txt").query("year == 1950")
    england = fd.read_population(
        hmd / f"GBRTENW.{name}.txt",
        real_data / "hfd/asfrRR.txt",
        hmd / "GBRTENW.Population5.txt",
        year=1950,
        code="GBRTENW",
    )
    assert england.name == "England and Wales"
    assert england.life_table.ex[0] == pytest.approx(published.ex.iloc[0], abs=0.1)


def test_un_files_agree_with_the_embedded_data(real_data):
    wpp = real_data / "wpp"
    people, rates = wpp / "portal_uk_population.csv", wpp / "colombia_female_rates.csv"
    uk = fd.read_population(
        wpp / "portal_uk_deaths.csv", wpp / "portal_uk_fertility.csv", people, 2021, exposure=people
    )
    assert uk.fertility.tfr == pytest.approx(fd.country("UK", 2021).fertility.tfr, abs=0.01)
    assert uk.age_structure.total == pytest.approx(fd.country("UK", 2020).age_structure.total, 0.01)
    read, embedded = fd.read_population(rates, rates, year=2010), fd.country("Colombia", 2010)
    assert read.life_table.ex[0] == pytest.approx(embedded.life_table.ex[0], abs=0.02)


@pytest.mark.parametrize(
    ("argument", "name", "cause"),
    [
        ("mortality", "hmd/USA.mltper_1x1.txt", "for males"),
        ("mortality", "hmd/GBRTENW.fltcoh_5x5.txt", "cohort"),
        ("fertility", "hfd/DEUTNPasfrTR.txt", "Lexis-triangle"),
        ("fertility", "hfd/2015/asfrRR.txt", "several countries"),
        ("population", "hmd/USA.Deaths_1x1.txt", "holds death counts"),
        ("fertility", "offices/percentASFR.txt", "several countries"),
    ],
)
def test_the_wrong_file_is_refused(real_data, argument, name, cause):
    files = {
        "mortality": "hmd/USA.fltper_1x1.txt",
        "fertility": "hfd/USAasfrRR.txt",
        argument: name,
    }
    with pytest.raises(fd.InputError, match=cause):
        fd.read_population(**{key: real_data / name for key, name in files.items()}, year=2000)


ANY_MORTALITY = pd.DataFrame({"age": ["0-59", "60-79", "80+"], "mx": [0.002, 0.02, 0.12]})
ANY_FERTILITY = pd.DataFrame({"age": ["20-29", "30-39"], "asfr": [0.1, 0.1]})


@pytest.mark.parametrize(
    ("name", "options", "sex", "e0", "within"),
    [
        ("mxF.txt", {"code": "Germany", "year": 2012}, "female", 82.91, 0.01),
        ("nationallifetables3yearuk.xlsx", {"sheet": "2017-2019"}, "female", 83.06, 0.005),
        ("nationallifetables3yearuk.xlsx", {"year": 2019, "sex": "male"}, "male", 79.37, 0.01),
        ("PerLifeTables_F_Hist_TR2020.csv", {"year": 2017}, "female", 80.96, 0.005),
        ("who_xmart.csv", {"year": 2019}, "female", 63.16, 0.01),
        ("Sterbetafel2020-2022.csv", {}, "female", 83.18, 0.005),
        ("cdc_life_table2011.csv", {}, "both", 78.7, 0.05),
        ("ESmx.csv", {"year": 2014}, "female", 85.6, 0.05),
        ("austria92.dat", {"sex": "male"}, "male", 72.889, 0.001),
    ],
)
def test_offices_life_tables(real_data, name, options, sex, e0, within):
    table = fd.read_life_table(real_data / "offices" / name, **options)
    assert table.sex == sex
    assert table.ex[0] == pytest.approx(e0, abs=within)
    assert not any("own e0" in note for note in table.notes)


@pytest.mark.parametrize(
    ("name", "options", "tfr"),
    [
        ("estat_demo_frate.tsv", {"code": "DE", "year": 2010}, 1.392),
        ("WPP2019_FERT_F07_AGE_SPECIFIC_FERTILITY.csv", {"code": "DEU", "year": 2010}, 1.4275),
        ("fm-fecondite-age-mere.csv", {"year": 2010, "unit": {"fertility": "per 10,000"}}, 2.016),
        ("AUS_state_fertility.csv", {"code": "Australia"}, 1.7485),
    ],
)
def test_offices_fertility(real_data, name, options, tfr):
    population = fd.read_population(ANY_MORTALITY, real_data / "offices" / name, **options)
    assert population.fertility.tfr == pytest.approx(tfr, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "options", "women"),
    [
        ("offices/demo_pjan_1_Data.csv", {}, 227_733_475),
        (
            "offices/popF.txt",
            {"code": 276, "year": 2010, "unit": {"population": "thousands"}},
            41_208e3,
        ),
        ("offices/austria92.dat", {}, 3_795_129),
        ("destatis/12411-0006.csv", {"year": 2009}, 41_698_651),
    ],
)
def test_offices_populations(real_data, name, options, women):
    population = fd.read_population(ANY_MORTALITY, ANY_FERTILITY, real_data / name, **options)
    assert population.age_structure.total == pytest.approx(
        women, abs=500 if "unit" in options else 0.5
    )


def test_eurostats_births_are_compared_with_their_total(real_data):
    women = pd.DataFrame({"age": range(15, 50), "exposure": 70_000})
    births = real_data / "offices/demo_fasec.xlsx"
    belgium = fd.read_population(ANY_MORTALITY, births, year=2014, exposure=women, code="BE")
    assert any("own total is 125,014" in note for note in belgium.notes)
    assert belgium.fertility.tfr * 70_000 == pytest.approx(125_014, rel=1e-3)


@pytest.mark.parametrize(
    ("argument", "name", "options", "cause"),
    [
        ("fertility", "percentASFR.txt", {"code": "DEU", "year": 2010}, "holds percentages"),
        ("fertility", "fm-fecondite-age-mere.csv", {"year": 2010}, '"per 10,000"'),
        ("population", "popF.txt", {"code": "DEU", "year": 2010}, "look like thousands"),
        ("mortality", "wonder_gender_mortality2016.txt", {}, "age 85 .* not an open group"),
        ("mortality", "cdc_life_table2011.csv", {}, "for both sexes"),
    ],
)
def test_offices_files_that_are_refused(real_data, argument, name, options, cause):
    files = {"mortality": ANY_MORTALITY, "fertility": ANY_FERTILITY}
    with pytest.raises(fd.InputError, match=cause):
        fd.read_population(**files | {argument: real_data / "offices" / name}, **options)
