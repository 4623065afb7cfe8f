# ruff: noqa: E501
# A case reads best on one line.

import datetime
import gzip
import itertools
import re
import tracemalloc

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import formaldemog as fd
from formaldemog.data.human_databases import read_human_database
from formaldemog.data.readers import decoding

AGES = [0, 1, *range(5, 86, 5)]
LABELS = ["0", "1-4", *(f"{age}-{age + 4}" for age in AGES[2:-1]), "85+"]
PEOPLE = np.array([12_000, 48_000, *range(60_000, 9_001, -3_000)])
MX = np.array([0.02, *(round(0.001 + 4e-5 * np.exp(0.095 * age), 3) for age in AGES[1:])])
DEATHS = (MX * PEOPLE).round().astype(int)
ASFR = np.array([0.02, 0.09, 0.12, 0.1, 0.05, 0.015, 0.005])
MOTHERS = LABELS[4:11]
BIRTHS = (ASFR * PEOPLE[4:11]).round().astype(int)
TABLE = fd.LifeTable(AGES, MX)
HMD_END = "\tLast modified: 01 Jan 2020;  Methods Protocol: v6 (2017)\n\n"
HFD_END = " by calendar year and age (Lexis squares)\nLast modified: 01/01/2020\n"


def text(header, *columns, sep=","):
    rows = zip(*([c] * len(columns[-1]) if isinstance(c, str) else c for c in columns), strict=True)
    return "".join(sep.join(map(str, row)) + "\n" for row in [header.split(","), *rows])


def body(*columns, sep=","):
    return text("", *columns, sep=sep)[1:]


def hmd(kind, female, male=None, years=("2009", "2010"), place="Utopia"):
    male = female if male is None else male
    # Only the last year has the true figures.
    rows = [
        body(year, LABELS, female if year == years[-1] else male, male, male, sep="   ")
        for year in years
    ]
    return f"{place}, {kind}{HMD_END}  Year  Age  Female  Male  Total\n" + "".join(rows)


def hfd(kind="Period fertility rates", column="ASFR", values=None):
    labels = ["12-", *range(13, 55), "55+"]
    rates = np.pad(np.repeat(ASFR, 5), (3, 6)) if values is None else values
    rows = body("AUT", "2010", labels, rates / 2, sep=" ")
    return f"{kind}{HFD_END}Code Year Age {column}\n{rows}" + body(
        "DEUTNP", "2010", labels, rates, sep=" "
    )


def bulk(header, labels, *columns):
    head = f"\ufeffLocID,ISO3_code,Location,Variant,Time,AgeGrp,{header}\n"
    places = ['900,,"Less developed regions, excluding China"', "516,NAM,Namibia"]
    blocks = []
    for key in itertools.product(places, ["High", "Medium"], ["2010", "2011"]):
        scale = 1 if key == (places[1], "Medium", "2010") else 0.5
        blocks.append(body(*key, labels, *(column * scale for column in columns)))
    return head + "".join(blocks)


def portal(indicator, labels, **by_sex):
    head = "sep =|\nLocation|Iso3|Indicator|Variant|TimeLabel|Sex|AgeLabel|AgeStart|Value\n"
    key = f"Namibia|NAM|{indicator}|Median|2010"
    return head + "".join(body(key, s, labels, "0", v, sep="|") for s, v in by_sex.items())


RATES = text("age,mx", LABELS, MX)
FERTILITY = text("age,asfr", MOTHERS, ASFR)
COUNTS = text("age,population", LABELS, PEOPLE)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """read_population on the given file contents, with clean tables for those left out."""
    folder = tmp_path_factory.mktemp("files")

    def read(**given):
        arguments = {"mortality": RATES, "fertility": FERTILITY} | given
        for name, content in arguments.items():
            if name != "code" and isinstance(content, str | bytes):
                arguments[name] = folder / f"{name}.csv"
                arguments[name].write_bytes(
                    content.encode() if isinstance(content, str) else content
                )
        return fd.read_population(**arguments)

    return read


def noted(population, words):
    return any(words in note for note in population.notes)


def assert_true_figures(population):
    assert population.life_table.ages.tolist() == AGES
    assert population.life_table.mx == pytest.approx(MX, rel=1e-12)
    by_group = np.diff(population.fertility.cumulative(range(15, 51, 5))) / 5
    assert by_group == pytest.approx(ASFR, rel=1e-12)
    assert population.fertility.tfr == pytest.approx(2)
    if population.age_structure:
        assert np.add.reduceat(population.age_structure.counts, AGES) == pytest.approx(PEOPLE)


def separated(mark, decimal="."):
    return [f"{count:,}".replace(",", mark) + decimal + "0" for count in PEOPLE]


def relabelled(changes):
    return text("age,mx", [changes.get(label, label) for label in LABELS], MX)


def test_plain_tables_and_their_notes(read):
    population = read(population=COUNTS, year=2010)
    assert_true_figures(population)
    assert (population.name, population.year) == ("Unnamed population", 2010)
    assert population.male_life_table is population.male_age_structure is None
    assert population.notes[:3] == (
        "mortality.csv: Death rates for females, in 5-year age groups from 0 to 85+.",
        "mortality.csv: It has no year column, and is taken to be for 2010.",
        "mortality.csv: No sex is stated; the figures are taken to be for females.",
    )
    assert noted(population, "zero below age 15 and from age 50")
    assert noted(population, "Fertility is graduated")
    assert noted(population, "Counts are graduated")
    assert not noted(population, "open")


SAME = {
    "byte-order mark": {"mortality": RATES.encode("utf-8-sig")},
    "utf-16": {"mortality": RATES.replace(",", "\t").encode("utf-16")},
    "utf-16 unmarked": {"mortality": RATES.encode("utf-16-be")},
    "utf-32": {"mortality": RATES.encode("utf-32")},
    "code page": {"mortality": ("Décès\n" + RATES.replace("-", "–")).encode("cp1252")},
    "crlf": {"mortality": RATES.replace("\n", "\r\n")},
    "cr": {"mortality": RATES.replace("\n", "\r")},
    "gzip": {"mortality": gzip.compress(RATES.encode())},
    "decimal commas": {"mortality": RATES.replace(",", ";").replace(".", ",")},
    "letter case": {"mortality": RATES.replace("age,mx", " AGE (years) , nMx")},
    "title": {"mortality": 'Rates by age and sex\nage, mx, 2010\n"Two\nlines"\n,\n\n' + RATES},
    "footnotes": {"mortality": RATES + "\n,\nSource: a census, 2011\n* provisional\n"},
    "total": {"population": COUNTS + f"Total,{PEOPLE.sum()}\n"},
    "any order": {"mortality": text("mx,age", MX[::-1], LABELS[::-1])},
    "starts": {"mortality": text("age,mx", AGES, MX)},
    "words": {"mortality": relabelled({"0": "<1", "5-9": "5 to 9 years", "85+": "85 and over"})},
    "0-1": {"mortality": relabelled({"0": "0-1"})},
    "touching": {"fertility": text("age,fx", [f"{a}-{a + 5}" for a in AGES[4:11]], ASFR)},
    "open ends": {"fertility": text("age,fx", ["<20", *MOTHERS[1:-1], "45+"], ASFR)},
    "dates": {"mortality": relabelled({"1-4": "01-Apr", "5-9": "5/9/2024", "10-14": "Oct-14"})},
    "spaces": {"population": text("age,population", LABELS, separated("\u00a0", ","), sep=";")},
    "points": {"population": text("age,population", LABELS, separated(".", ","), sep=";")},
    "commas": {"population": text("age,population", LABELS, separated(","), sep="\t")},
    "settled by another column": {
        "population": text("age,mx,population", LABELS, MX, [f'"{n:,}"' for n in PEOPLE])
    },
    "thousands": {"population": text("age,Population (thousands)", LABELS, PEOPLE / 1e3)},
    "thousands in a title": {"population": "In thousands\n" + text("age,n", LABELS, PEOPLE / 1e3)},
    "thousands below": {"population": text("age,n", LABELS, PEOPLE / 1e3) + "Note: in thousands"},
    "millions": {"population": text("age,Population in millions", LABELS, PEOPLE / 1e6)},
    "deaths per 1000": {"mortality": text("age,Deaths per 1000", LABELS, MX * 1e3)},
    "per 100000": {"mortality": "Rates per 100,000\n" + text("age,mx", LABELS, MX * 1e5)},
    "unnamed": {
        "mortality": text("age,value", LABELS, MX),
        "fertility": text("age,value", MOTHERS, ASFR * 1000),
        "population": text("age,value", LABELS, PEOPLE),
    },
    "unnamed counts": {"mortality": text("age,value", LABELS, DEATHS), "exposure": COUNTS},
    "counts": {"mortality": text("age,deaths,exposure", LABELS, DEATHS, PEOPLE)},
    "own exposure first": {
        "mortality": text("age,deaths,exposure", LABELS, DEATHS, PEOPLE),
        "exposure": text("age,exposure", LABELS, PEOPLE * 2),
    },
    "people beside": {"fertility": text("age,births,women pop", MOTHERS, BIRTHS, PEOPLE[4:11])},
    "births by sex": {
        "fertility": text("age,male births,female births", MOTHERS, BIRTHS * 0.75, BIRTHS * 0.25),
        "exposure": COUNTS,
    },
    "one exposure for both": {
        "mortality": text("age,deaths", LABELS, DEATHS),
        "fertility": text("age,births", MOTHERS, BIRTHS),
        "exposure": text("age,exposure", range(90), np.repeat(
            PEOPLE / np.diff([*AGES, 90]), np.diff([*AGES, 90])
        )),
    },
    "one table for all": dict.fromkeys(
        ["mortality", "fertility"], text("age,mx,fx", LABELS, MX, [""] * 4 + [*ASFR] + [""] * 8)
    ),
    "sexes in rows": {"mortality": text("sex,age,mx", "M", LABELS, MX * 2) + body("F", LABELS, MX)},
    "sexes in columns": {"mortality": text("age,mx_male,mx_female", LABELS, MX * 2, MX)},
    "periods that touch": {
        "mortality": text("year,age,mx", "2005-2010", LABELS, MX * 2)
        + body("2010-2015", LABELS, MX),
        "year": 2010,
    },
    "frames": {
        "mortality": pd.DataFrame({"Age": np.array(AGES, float), "MX": MX, "year": 2010.0}),
        "fertility": pd.Series(ASFR, pd.Index(MOTHERS, name="age"), name="asfr"),
        "population": pd.DataFrame({"age": LABELS, "population": PEOPLE}).set_index("age"),
    },
}  # fmt: skip


@pytest.mark.parametrize("case", SAME)
def test_a_file_as_people_save_it_gives_the_same_figures(read, case):
    assert_true_figures(read(**SAME[case]))


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("unnamed", "per 1,000 women"),
        ("unnamed", "unnamed values are taken as death rates"),
        ("unnamed counts", "population counts are taken as exposures"),
        ("thousands", "in thousands"),
        ("total", "row 21 ('Total')"),
        ("dates", "'Oct-14' in row 5 is ages 10-14"),
        ("starts", "open from age 85"),
        ("own exposure first", "not used as exposure"),
        ("one exposure for both", "age groups that they share"),
        ("one table for all", "Missing values below age 15"),
    ],
)
def test_what_is_assumed_is_noted(read, case, words):
    assert noted(read(**SAME[case]), words)


def test_hmd_counts_with_hfd_rates_of_many_countries(read):
    population = read(
        mortality=hmd("Deaths (period 5x1)", DEATHS, DEATHS * 2, place="Germany"),
        exposure=hmd("Total Population, Exposure to risk (period 5x1)", PEOPLE, place="Germany"),
        population=hmd("Population size", PEOPLE, PEOPLE * 3, ("2010-", "2010+"), "Germany"),
        fertility=hfd(),
        year=2010,
        code="deu",
    )
    assert_true_figures(population)
    assert (population.name, population.year) == ("Germany", 2010)
    assert population.male_life_table.ex == pytest.approx(fd.LifeTable(AGES, MX * 2, sex="male").ex)
    assert population.male_age_structure.total == pytest.approx(PEOPLE.sum() * 3)
    assert noted(population, "territory changed")
    assert noted(population, "1 January")
    assert not noted(population, "different")


def test_a_stray_byte_leaves_the_rest_of_its_line_as_utf_8(read):
    content = text("region,age,mx", "Thüringen", LABELS, MX).encode()
    assert read(mortality=content.replace(b",1-4,", b",1\x964,")).name == "Thüringen"


def test_hfd_births_with_their_exposure(read):
    births = np.pad(np.repeat(ASFR, 5), (3, 6)) * 1000
    exposure = hfd("Female population exposure", "Exposure", np.full(44, 1000))
    fertility = hfd("Live births", "Total", births)
    assert_true_figures(read(fertility=fertility, exposure=exposure, code="DEUTNP"))


def life_table_file(sex):
    nax = [0.3, 1.2, *[2.25] * 16, 4]
    columns = text("Year,Age,mx,ax,lx,Lx", "2010-2014", LABELS, MX, nax, PEOPLE, PEOPLE, sep=" ")
    return f"Utopia, Life tables (period 5x5), {sex}{HMD_END}{columns}"


def test_a_life_table_keeps_its_own_ax_unless_it_is_impossible(read):
    population = read(mortality=life_table_file("Females"), year=2012)
    assert population.life_table.nax[:3].tolist() == [0.3, 1.2, 2.25]
    assert noted(population, "in 2010-2014")
    population = read(mortality=life_table_file("Females").replace("2.25", "1e-99"))
    assert population.life_table.nax == pytest.approx(TABLE.nax)
    assert noted(population, "ax is not used")


def test_hmd_rates_are_closed_before_the_zeros_and_gaps_at_the_top(read):
    rates = [*np.linspace(0.01, 0.5, 105), 0, 0.6, 0, ".", 6, "."]
    rows = body("1900", [*range(110), "110+"], rates, sep=" ")
    population = read(mortality=f"Utopia, Death rates{HMD_END}Year Age Female\n{rows}")
    assert population.life_table.mx[-3:].tolist() == [0.5, 0, 0.6]
    assert noted(population, "open from age 106")
    assert noted(population, "after age 106 are zero or have gaps")


def test_the_oldest_ages_are_pooled_and_noted(read):
    population = read(mortality=text("age,deaths,exposure", LABELS, DEATHS, [*PEOPLE[:-1], 0]))
    assert population.life_table.mx[-1] == DEATHS[-2:].sum() / PEOPLE[-2]
    assert noted(population, "aged 80 and over are pooled")


def test_probabilities_give_the_table_that_has_them(read):
    exact = read(mortality=text("age,qx,ex", LABELS, TABLE.qx, TABLE.ex))
    assert_true_figures(exact)
    assert not noted(exact, "extrapolated")
    own = read(mortality=text("age,px,ax", LABELS, 1 - TABLE.qx, np.diff([*AGES, 90]) / 4))
    assert own.life_table.qx == pytest.approx(TABLE.qx)
    assert own.life_table.nax[2] == 1.25
    impossible = read(mortality=text("age,qx,ax", LABELS, TABLE.qx, [6] * 19))
    assert impossible.life_table.nax[:-1] == pytest.approx(TABLE.nax[:-1], rel=0.02)
    assert noted(impossible, "ax is not used")


@pytest.mark.parametrize("last", [[], [1]])
def test_probabilities_are_closed_by_a_gompertz_tail(read, last):
    law = fd.Gompertz(2e-5, 0.1)
    qx = [*-np.expm1(-np.diff(law.cumulative_hazard(range(81)))), *last]
    population = read(mortality=text("age,qx", range(len(qx)), qx))
    assert population.life_table.ex[80] == pytest.approx(law.life_expectancy(80), rel=1e-3)
    assert noted(population, "age 80 and over: it is extrapolated")


def test_un_bulk_files(read):
    counts = bulk("PopMale,PopFemale,PopTotal", LABELS, PEOPLE / 500, PEOPLE / 1e3, PEOPLE)
    population = read(
        mortality=bulk("DeathFemale", LABELS, DEATHS / 1e3),
        exposure=counts,
        fertility=bulk("ASFR,PASFR,Births", MOTHERS, ASFR * 1e3, ASFR * 250, BIRTHS),
        population=gzip.compress(counts.encode()),
        year=2010,
        code="NA",
    )
    assert_true_figures(population)
    assert population.name == "Namibia"
    assert population.male_age_structure.total == pytest.approx(2 * PEOPLE.sum())
    assert all(noted(population, words) for words in ("Medium", "in thousands", "per 1,000"))


def test_un_data_portal_exports(read):
    people = portal("Population by 5-year age groups and sex", LABELS, Female=PEOPLE)
    population = read(
        mortality=portal("Deaths by 5-year age groups", LABELS, Male=DEATHS * 2, Female=DEATHS),
        fertility=portal("Fertility rates by age of mother", MOTHERS, **{"Both sexes": ASFR * 1e3}),
        population=people,
        exposure=people,
    )
    assert_true_figures(population)
    assert (population.name, population.year) == ("Namibia", 2010)
    assert population.male_life_table is None
    assert noted(population, "Male mortality is left out")


def test_inputs_for_different_places_or_years_are_noted(read):
    population = read(mortality=hmd("Death rates", MX, years=["2009"]), fertility=hfd(), code="AUT")
    assert (population.name, population.year) == ("Utopia / Austria", 2009)
    assert noted(population, "different places: Utopia and Austria")
    assert noted(population, "different years: 2009, 2010")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_workbooks(read, tmp_path, monkeypatch):
    labels = [0, datetime.datetime(2024, 1, 4), *LABELS[2:]]
    rows = [["A title"], [], [None, "Age", "mx"], *zip([None] * 19, labels, MX, strict=True)]
    path = workbook(tmp_path / "a.xlsx", About=[["words"]], Rates=rows)
    assert_true_figures(read(mortality=path))
    with pytest.raises(fd.InputError, match=r"several sheets .*\(A, B\)"):
        read(mortality=workbook(tmp_path / "b.xlsx", A=rows, B=rows))
    with pytest.raises(fd.InputError, match="for males"):
        read(mortality=workbook(tmp_path / "c.xlsx", Men=rows))
    with pytest.raises(fd.InputError, match="empty"):
        read(mortality=workbook(tmp_path / "d.xlsx"))
    monkeypatch.setattr(decoding, "WORKBOOK_LIMIT", 1000)
    with pytest.raises(fd.InputError, match="unpacks to more than"):
        read(mortality=path)


def without(content, start):
    return re.sub(rf"(?m)^{re.escape(start)}.*\n", "", content)


RATES_BY_YEAR = hmd("Death rates (period 5x1)", MX)
ONE_YEAR = hmd("Death rates (period 5x1)", MX, years=["2010"])
DEATH_COUNTS = text("age,deaths", LABELS, DEATHS)
REFUSED = [
    ("mortality", RATES_BY_YEAR, {}, r", row 23: several years \(2009, 2010\)"),
    ("mortality", RATES_BY_YEAR, {"year": 2011}, ": no rows for 2011: it has 2009, 2010"),
    ("fertility", hfd(), {}, r", row 48: several countries \(AUT, DEUTNP\)"),
    ("fertility", hfd(), {"code": "SWE"}, ": no rows for 'SWE': it has AUT, DEUTNP"),
    ("fertility", without(hfd(), "AUT 2010 55"), {"code": "AUT"}, ", row 46: the ages stop at 54"),
    ("mortality", without(RATES, "20-24"), {}, ", row 7: a gap .* expected age 20 .* not age 25"),
    ("mortality", without(text("age,mx", AGES, MX), "80,"), {}, ", row 19: a gap"),
    ("mortality", without(text("age,mx", AGES, MX), "5,"), {}, ", row 4: a gap"),
    ("mortality", without(text("age,mx", range(90), [0.1] * 90), "1,"), {}, ", row 3: a gap"),
    ("mortality", RATES + "5-9,0.1\n", {}, ", row 21: age 5 is repeated: row 4"),
    ("mortality", RATES + "90+,0.3\n", {}, ", row 21: age 90 is repeated"),
    ("mortality", relabelled({"5-9": "5-12"}), {}, ", row 5: an overlap"),
    ("mortality", without(RATES, "0,"), {}, ", row 2: the ages start at 1"),
    ("mortality", without(RATES, "85+"), {}, ", row 19: the ages stop at 80"),
    ("mortality", text("age,mx", AGES[:15], MX[:15]), {}, ", row 16: the ages stop at 65"),
    ("mortality", RATES.replace("0.02\n", "-0.02\n"), {}, ", row 2: '-0.02' is negative"),
    ("mortality", RATES.replace("0.02\n", "\n"), {}, ", row 2: the value at age 0 is missing"),
    ("mortality", RATES.replace("0.02\n", "0.02k\n"), {}, ", row 2: '0.02k' is not a number"),
    ("mortality", RATES.replace("0.02\n", "1e999\n"), {}, ", row 2: '1e999' is out of range"),
    ("mortality", RATES.replace("0.02\n", '"0,02"\n'), {}, ", row 2: .* another decimal mark"),
    ("mortality", RATES.replace("0.02\n", '"0.02\n', 1), {}, ", row 2: a quotation mark"),
    ("mortality", relabelled({"5-9": "45421"}), {}, ", row 4: .* looks like a date"),
    ("mortality", relabelled({"5-9": "03-Mar"}), {}, ", row 4: .* looks like a date"),
    ("mortality", relabelled({"85+": "85 ja yli"}), {}, ", row 20: '85 ja yli' is not an age"),
    ("mortality", relabelled({"85+": ""}), {}, ", row 20: the age is missing"),
    ("population", COUNTS.replace("000\n", ",000\n"), {}, ", row 2: 3 cells under a header of 2"),
    ("population", COUNTS.replace("12000", '"1,234"'), {}, ", row 2: .* ambiguous, 1.234 or 1234"),
    ("population", COUNTS.replace("12000", "1.234"), {}, ", row 2: '1.234' is ambiguous"),
    ("fertility", "age;asfr\n20;1.234\n21;80\n", {}, ", row 2: '1.234' is ambiguous"),
    ("fertility", hfd().replace("squares", "triangles"), {}, ", row 1: a Lexis-triangle file"),
    ("fertility", text("cohort,age,asfr", "1970", MOTHERS, ASFR), {}, ", row 1: a cohort file"),
    ("mortality", ONE_YEAR.replace("period", "cohort"), {}, ", row 1: a cohort file"),
    ("mortality", "\n<!DOCTYPE html>\n<title>Log in</title>", {}, ", row 2: .* a login page"),
    ("mortality", "", {}, ": the file is empty"),
    ("mortality", "age,mx\n", {}, ", row 1: no row below this header"),
    ("mortality", text("age,height", AGES, MX), {}, ", row 1: no column has the name of a"),
    ("mortality", b"\xd0\xcf\x11\xe0" + bytes(99), {}, ": damaged or cut short"),
    ("mortality", b"%PDF-1.4", {}, ": neither text nor a workbook"),
    ("mortality", b"PK\x03\x04 and no more", {}, ": damaged or cut short"),
    ("mortality", gzip.compress(RATES.encode())[:-9], {}, ": damaged or cut short"),
    ("mortality", "x" * 200_000, {}, ", row 1: the line is too long"),
    ("mortality", RATES + "0,1\n" * 20_000, {}, ": over 20,000 rows"),
    ("mortality", text("year,age,mx", "soon", LABELS, MX), {}, ", row 2: 'soon' is not a year"),
    ("mortality", text("sex,age,mx", "2", LABELS, MX), {}, ", row 2: the sex '2'"),
    ("mortality", text("age,mx,nMx", LABELS, MX, MX), {}, ", row 1: the columns 'mx' and 'nMx'"),
    ("mortality", life_table_file("Males"), {}, ", row 3: it is for males"),
    ("mortality", life_table_file("Total"), {}, ", row 3: it is for both sexes"),
    ("mortality", FERTILITY, {}, ", row 1: it holds fertility rates"),
    ("mortality", DEATH_COUNTS, {"population": COUNTS}, ", row 2: death counts need an exposure"),
    ("mortality", text("age,mx", LABELS, MX * 1000), {}, ", row 2: a death rate of 20 at age 0"),
    ("mortality", text("age,mx", LABELS, MX / 1000), {}, ": a life expectancy of"),
    ("mortality", text("age,mx", LABELS, MX * 0), {}, ": the death rate is zero at every age"),
    ("mortality", text("age,mx", LABELS, [0.02] + [0] * 18), {}, ", row 3: no death rate"),
    ("mortality", text("age,qx", LABELS, MX * 1000), {}, ", row 2: 20 is above 1"),
    ("mortality", text("age,value", LABELS, TABLE.qx), {}, ", row 20: .* rates or probabilities"),
    ("mortality", text("age,deaths,exposure", LABELS, PEOPLE, DEATHS), {}, ", row 2: a death rate"),
    ("mortality", text("age,deaths,exposure", LABELS, MX, PEOPLE), {}, ": a life expectancy of"),
    (
        "mortality",
        "In thousands\n" + text("age,deaths,exposure", LABELS, DEATHS, PEOPLE),
        {},
        ", row 2: the text says in thousands, but not of which column",
    ),
    ("mortality", text("age,lx", LABELS, PEOPLE), {}, ", row 3: the survivors rise at age 1"),
    ("mortality", text("age,qx", LABELS, MX * 0), {}, ", row 20: these are no life table's qx"),
    ("mortality", text("year,age,mx", "2010", LABELS, [":"] * 19), {}, ", row 1: it holds no numbers for 2010"),
    ("mortality", text("age,mx", [*LABELS, "Total"], [":"] * 19 + [0.01]), {}, ", row 1: .* none by age"),
    ("fertility", text("age,fx", [f'"({a},{a + 5}]"' for a in AGES[4:11]], ASFR), {}, ", row 2: .* right=False"),
    ("fertility", text("age,fx", MOTHERS, ASFR * 6000), {}, ", row 2: .* 12 if per 1,000 women, or 1.2 if"),
    ("exposure", "age,pop\n0-49,90\n50+,40\n", {"mortality": DEATH_COUNTS}, ": its age groups do not match"),
    ("fertility", text("age,fx", range(17, 50, 5), ASFR), {}, ", row 2: .* could be midpoints"),
    ("fertility", text("age,value", LABELS, MX), {}, ", row 2: births at age 0"),
    ("fertility", text("age,asfr", MOTHERS, ASFR * 100), {}, ", row 4: a TFR of 200 is not"),
    ("fertility", text("age,asfr", MOTHERS, BIRTHS), {}, r", row 4: a TFR of .* is not"),
    ("fertility", text("age,asfr", MOTHERS, ASFR * 0), {}, ": fertility is zero"),
    ("fertility", FERTILITY.replace("0.02", ""), {}, ", row 2: the value at age 15 is missing"),
    ("fertility", text("age,births", MOTHERS, ASFR), {"exposure": COUNTS}, ", row 4: a TFR of"),
    ("fertility", text("age,n", MOTHERS, ASFR * 1e3), {"exposure": COUNTS}, ", row 2: .* or rates"),
    ("population", ONE_YEAR, {}, ", row 3: it holds death rates"),
    ("population", text("age,value", LABELS, MX), {}, ": the counts add up to"),
    ("population", portal("Percentage of population", LABELS, Female=PEOPLE), {}, ".*percentages"),
    (
        "population",
        bulk("PopFemale", LABELS, PEOPLE).replace("Medium", "Low"),
        {"year": 2010, "code": "NAM"},
        r": its ages repeat for each Variant \(High, Low\)",
    ),
    ("exposure", ONE_YEAR, {}, ", row 3: it holds death rates"),
    ("exposure", COUNTS.replace("48000", "0"), {"mortality": DEATH_COUNTS}, ", row 3: no exposure"),
    ("exposure", COUNTS, {"fertility": "age,births\n21,9\n22,9\n"}, ": no age group starts at 21"),
    (
        "exposure",
        hmd("Exposure", PEOPLE, years=["2010"]),
        {"mortality": hmd("Deaths", DEATHS, years=["2010-2014"])},
        ", row 4: it is for 2010, but mortality.csv is for 2010-2014",
    ),
    (
        "exposure",
        hmd("Exposure", PEOPLE, place="Erewhon"),
        {"mortality": hmd("Deaths", DEATHS), "year": 2010},
        ", row 23: it is for Erewhon",
    ),
]  # fmt: skip


@pytest.mark.parametrize("case", REFUSED, ids=lambda case: f"{case[0]}{case[3]}")
def test_a_refusal_names_the_file_the_row_and_the_cause(read, case):
    argument, content, others, message = case
    with pytest.raises(fd.InputError, match=f"^{argument}.csv{message}"):
        read(**{argument: content}, **others)


def test_arguments_that_are_no_files(read, tmp_path):
    for arguments, message in [
        ({"mortality": tmp_path / "absent"}, "no such file"),
        ({"mortality": tmp_path}, "not a file"),
        ({"fertility": None}, "fertility must be a path or a DataFrame"),
        ({"mortality": pd.DataFrame({"age": AGES, "mx": -MX})}, "mortality DataFrame, row 1:"),
        ({"year": 2010.5}, "whole number"),
        ({"mortality": ONE_YEAR, "code": "SWE"}, "no input is for 'SWE': they are for Utopia"),
    ]:
        with pytest.raises(fd.InputError, match=message):
            read(**arguments)


def test_the_size_limit_holds_on_disk_and_unpacked(read, monkeypatch):
    monkeypatch.setattr(decoding, "SIZE_LIMIT", 1000)
    with pytest.raises(fd.InputError, match="larger than the limit"):
        read(mortality=RATES + "\n" * 1000)
    with pytest.raises(fd.InputError, match="unpacks to more than the limit"):
        read(mortality=gzip.compress((RATES + "\n" * 1000).encode()))


def test_a_large_file_is_streamed(read, tmp_path):
    others = body("1", "ZZZ", "Elsewhere", "Medium", "2010", LABELS, PEOPLE) * 1000
    path = tmp_path / "large.csv"
    path.write_text(bulk("PopFemale", LABELS, PEOPLE / 1e3) + others, "utf-8")
    read(population=COUNTS)
    tracemalloc.start()
    try:
        assert_true_figures(read(population=path, year=2010, code="NAM"))
        assert tracemalloc.get_traced_memory()[1] < path.stat().st_size / 2
    finally:
        tracemalloc.stop()


def test_a_whole_file_of_the_human_databases(tmp_path):
    path = tmp_path / "file.txt"
    path.write_text(hmd("Population", [".", *PEOPLE[1:]], PEOPLE, ("1958", "1959-", "1959+")))
    frame = read_human_database(path)
    assert list(frame) == ["year", "age", "female", "male", "total"]
    assert frame.year.tolist() == [1958] * 19 + [1959] * 19
    assert frame.age.tolist() == AGES * 2
    assert frame.female.isna().tolist() == [False] * 19 + [True] + [False] * 18
    path.write_text(hfd())
    assert read_human_database(path).groupby("code").asfr.sum().tolist() == pytest.approx([1, 2])
    for content, message in [(hfd() + "AUT 2011", "row 92: expected Code"), (RATES, "not a text")]:
        path.write_text(content)
        with pytest.raises(fd.InputError, match=message):
            read_human_database(path)


SAMPLES = [
    ("mortality", RATES),
    ("mortality", ONE_YEAR),
    ("mortality", life_table_file("Females")),
    ("mortality", text("age,qx,ax,ex", AGES, TABLE.qx, TABLE.nax, TABLE.ex)),
    ("mortality", text("sex,age,deaths,exposure", "F", LABELS, DEATHS, PEOPLE, sep=";")),
    ("fertility", FERTILITY),
    ("fertility", text("age,births,exposure", MOTHERS, BIRTHS, PEOPLE[4:11])),
    ("fertility", hfd()),
    ("population", portal("Population", LABELS, Female=PEOPLE, Male=PEOPLE)),
    ("population", bulk("PopFemale", LABELS, PEOPLE / 1e3)),
]
PIECES = [*'01-+<.,;|" \n\t\0é', "", "", "1e-99", "9e11", "0", "1", "999", "nan", "Total", "Male"]
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), st.sampled_from(PIECES)), max_size=4)


def damaged(content, edits):
    """Runs of words, numbers and separators, each replaced by a piece."""
    parts = re.findall(r"[\w.]+|.", content, re.S)
    for where, length, piece in edits:
        start = int(where * len(parts))
        parts[start : start + (length**3 if length > 6 else length % 3)] = [piece]
    return "".join(parts)


@settings(max_examples=150)
@given(st.sampled_from(SAMPLES), EDITS, st.sampled_from(["utf-8", "utf-16", "cp1252"]))
def test_a_damaged_file_gives_a_result_or_one_line(read, sample, edits, encoding):
    argument, content = sample
    code = "AUT" if "AUT" in content else "NAM" if "NAM" in content else None
    try:
        population = read(
            **{argument: damaged(content, edits).encode(encoding, "ignore")}, year=2010, code=code
        )
    except fd.InputError as error:
        assert str(error).isprintable()
        assert str(error).startswith(f"{argument}.csv")
    else:
        assert 1 < population.life_table.life_expectancy() < 130
        assert 0 < population.fertility.tfr < 15
        assert all(value is None or np.isfinite(value) for value in population.summary().values())


@given(st.sampled_from([b"", b"\x1f\x8b", b"PK\x03\x04", b"\xff\xfe"]), st.binary(max_size=200))
def test_arbitrary_bytes_are_refused(read, start, rest):
    with pytest.raises(fd.InputError, match="^mortality.csv"):
        read(mortality=start + rest)
