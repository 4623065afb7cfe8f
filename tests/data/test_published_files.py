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
        ("population", "destatis/12411-0006.csv", "unknown layout"),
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
