"""Made-up figures in the layouts of statistical offices, and the way in where one is in doubt."""

# ruff: noqa: E501
# A made-up row reads best on one line, as in its file.

import gzip
import json
import re
import time
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import formaldemog as fd
from formaldemog.cli import main
from formaldemog.data.readers import decoding
from formaldemog.data.readers.ages import age_of

AGES = [0, 1, *range(5, 86, 5)]
LABELS = ["0", "1-4", *(f"{age}-{age + 4}" for age in AGES[2:-1]), "85+"]
MX = [0.02, *(round(0.001 + 4e-5 * np.exp(0.095 * age), 4) for age in AGES[1:])]
MEN = [round(rate * 1.5, 5) for rate in MX]
PEOPLE = [12_000, 48_000, *range(60_000, 9_001, -3_000)]
DEATHS = [round(rate * people, 2) for rate, people in zip(MX, PEOPLE, strict=True)]
TABLE = fd.LifeTable(AGES, MX)
QX, LX, YEARS, EX = TABLE.qx, TABLE.lx * 1e5, TABLE.Lx * 1e5, TABLE.ex
MOTHERS, ASFR = LABELS[4:11], [20, 90, 120, 100, 50, 15, 5]
CODES = ["Y_LT1", *(f"Y{label}" for label in LABELS[1:-1]), "Y_GE85"]
WORDED = [
    "Less than 1 year",
    *(f"From {a.replace('-', ' to ')} years" for a in LABELS[1:-1]),
    "85 years or over",
]
GERMAN = [
    "unter 1 Jahr",
    *(f"{a} bis unter {b} Jahre" for a, b in zip(AGES[1:], AGES[2:], strict=False)),
    "85 Jahre und mehr",
]
SPANISH = ["0 años", *(f"De {a.replace('-', ' a ')} años" for a in LABELS[1:-1]), "85 y más años"]
FRENCH = [
    "Moins d'un an",
    *(f"{a.replace('-', ' à ')} ans" for a in LABELS[1:-1]),
    "85 ans ou plus",
]
WHO = ["AGELT1", *(f"AGE{label}" for label in LABELS[1:-1]), "AGE85PLUS"]


def rows(template, *columns):
    return "".join(template.format(*row) + "\n" for row in zip(*columns, strict=True))


def across(cells, separator=","):
    return separator.join(map(str, cells))


def commas(values):
    return [str(value).replace(".", ",") for value in values]


def scaled(values, factor):
    return [round(value * factor, 6) for value in values]


RATES = "age,mx\n" + rows("{},{}", LABELS, MX)
FERTILITY = "age,asfr\n" + rows("{},{}", MOTHERS, ASFR)
COUNTS = "age,population\n" + rows("{},{}", LABELS, PEOPLE)


@pytest.fixture
def read(tmp_path):
    def read(**given):
        arguments = {"mortality": RATES, "fertility": FERTILITY} | given
        for name in ("mortality", "fertility", "population", "exposure"):
            if isinstance(content := arguments.get(name), str):
                arguments[name] = tmp_path / f"{name}.csv"
                arguments[name].write_text(content.replace(" / ", "\n"), encoding="utf-8")
        return fd.read_population(**arguments)

    return read


def noted(result, words):
    return any(words in note for note in result.notes)


def assert_true_figures(population):
    assert population.life_table.ages.tolist() == AGES
    assert population.life_table.mx == pytest.approx(MX, rel=1e-5)
    assert population.fertility.tfr == pytest.approx(2)
    assert population.fertility.cumulative(25) == pytest.approx(0.55)
    if population.age_structure:
        assert np.add.reduceat(population.age_structure.counts, AGES) == pytest.approx(PEOPLE)


IN_2010 = {"year": 2010}
GERMANY = {"year": 2010, "code": "Germany"}
LAYOUTS = {
    "Eurostat bulk": {
        "mortality": "freq,indic_de,sex,age,geo\\TIME_PERIOD\t2009 \t2010 \n"
        + rows("A,DEATHRATE,F,{},DE\t: \t{} bp", CODES, MX)
        + "A,DEATHRATE,F,Y_GE95,DE\t0.3 \t: \n"
        + rows("A,DEATHRATE,F,{},EL\t: \t{} ", CODES, MEN)
        + rows("A,DEATHRATE,M,{},DE\t: \t{} ", CODES, MEN)
        + rows("A,LIFEXP,F,{},DE\t: \t{} ", CODES, EX),
        **GERMANY,
    },
    "Eurostat with places across": {
        "mortality": "sex,age,time\\geo\tDE \tFR \n" + rows("F,{},2010\t{}\t{}", CODES, MX, MEN),
        **GERMANY,
    },
    "SDMX": {
        "population": "DATAFLOW,LAST UPDATE,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
        + rows(
            "ESTAT:DEMO_PJAN(1.0),01/01/25 23:00:00,A:Annual,NR:Number,F:Females,{}:{},"
            "DE:Germany,2010,{},",
            [*CODES[:-1], "Y85", "Y_OPEN"],
            [*WORDED[:-1], "85 years", "Open-ended age class"],
            [*PEOPLE[:-1], "", PEOPLE[-1]],
        ),
        **GERMANY,
    },
    "blocks with their own headers": {
        "mortality": "Death rates\n\nSEX,Males\n\nAGE/TIME,2009,2010\n"
        + rows("{},{},{}", WORDED, MEN, MEN)
        + "\nSpecial value:\n:,not available\n\nSEX,Females\n\nAGE/TIME,2009,2010\n"
        + rows("{},{},{}", WORDED, MEN, MX),
        **IN_2010,
    },
    "flags in columns of their own": {
        "mortality": "Time frequency,,Annual,,\nSex,,Females,,\n"
        "Geopolitical entity (reporting),,Germany,,\n,,,,\nTIME,2009,,2010,\nAGE (Labels),,,,\n"
        + rows("{},{},p,{},e", WORDED, MEN, MX),
        **GERMANY,
    },
    "two definitions of age": {
        "fertility": "agedef,age,asfr\n" + rows("REACH,{},{}", MOTHERS, ASFR[::-1])
        + rows("COMPLET,{},{}", MOTHERS, ASFR)
    },
    "single and grouped ages": {
        "fertility": FERTILITY.replace("15-19,20", "15-19,21\n15-49,57")
        + rows("{},{}", range(15, 20), [5, 10, 20, 30, 35])
    },
    "UN workbook": {
        "population": "File POP/02-3: Female population by age group (thousands)\n\n"
        ",,,,,Female population by 5-year age group (thousands)\n"
        'Index,Variant,"Region, subregion, country or area *",ISO3 Alpha-code,Year,'
        f"{across(LABELS)}\n1,Estimates,Regions,,,{across(['...'] * 19)}\n"
        f"2,Estimates,WORLD,,2010,{across(PEOPLE)}\n"
        f"3,Estimates,Utopia,UTO,2010,{across(scaled(PEOPLE, 1e-3))}\n",
        "code": "Utopia",
    },
    "UN life table": {
        "mortality": 'Year,Age (x),Age interval (n),"Central death rate m(x,n)",'
        '"Survival ratio S(x,n)"\n' + rows("2010,{},{},{},0.9", AGES, [1, 4, *[5] * 16, -1], MX)
    },
    "UNdata": {
        "population": "Country or Area,Year,Area,Sex,Age,Source Year,Value,Value Footnotes\n"
        + rows("Utopia,2010,Urban,Female,{},2012,{},1", LABELS, scaled(PEOPLE, 0.5))
        + rows("Utopia,2010,Total,Female,{},2012,{},", LABELS, PEOPLE)
        + "Utopia,2010,Total,Female,0 - 4,2012,60000,\nUtopia,2010,Total,Female,65 +,2012,90000,\n"
        + "\nfootnoteSeqID,Footnote\n1,Data refer to the usual residents.\n"
    },
    "WHO codes": {
        "mortality": "GHO (CODE),GHO (DISPLAY),YEAR (CODE),REGION (DISPLAY),COUNTRY (CODE),"
        "AGEGROUP (CODE),SEX (CODE),Numeric,Low\n"
        + rows("LIFE_29,nMx - age-specific death rate,2010,Europe,DEU,{},FMLE,{},", WHO, MX)
        + rows("LIFE_29,nMx - age-specific death rate,2010,Europe,DEU,{},BTSX,{},", WHO, MEN),
        **GERMANY,
    },
    "WHO dimensions": {
        "mortality": "Indicator,ParentLocation,Location,Period,Dim1 type,Dim1,Dim2 type,Dim2,"
        "FactValueNumeric,Value\n"
        + rows("nMx - death rate,Europe,Germany,2010,Sex,Female,Age Group,{} years,{},0.1", LABELS, MX)
        + rows("nMx - death rate,Europe,Germany,2010,Sex,Male,Age Group,{} years,{},0.1", LABELS, MEN)
    },
    "Statistics Canada": {
        "mortality": "REF_DATE,GEO,Age group,Sex,Element,UOM,SCALAR_FACTOR,VECTOR,VALUE,DECIMALS\n"
        + rows("2009/2011,Canada,{0},Females,Death probability between age x and x+1 (qx),Number,units,v{0},{1},5", LABELS, QX)
        + rows("2009/2011,Canada,{0},Females,Margin of error of the death probability (m.e.(qx)),Number,units,w{0},{1},5", LABELS, MEN)
        + rows("2009/2011,Canada,{0},Females,Life expectancy (in years) at age x (ex),Number,units,y{0},{1},5", LABELS, EX),
        **IN_2010,
    },
    "Spanish": {
        "population": "Sexo;Edad;Periodo;Total\nMujeres;Todas las edades;1 de enero de 2010;1.672.000\n"
        + rows("Mujeres;{};1 de enero de 2010;{}", SPANISH, [f"{n:,}".replace(",", ".") for n in PEOPLE])
        + rows("Hombres;{};1 de enero de 2010;{}", SPANISH, DEATHS[:1] * 19).replace(".0", "")
    },
    "Spanish initials": {"mortality": "Edad,H,M\n" + rows("{},{},{}", LABELS, MEN, MX)},
    "French": {
        "population": "Population au 1er janvier\n\n"
        "Année de naissance;Âge révolu;Nombre d'hommes;Nombre de femmes;Ensemble\n"
        + rows("{};{};9;{};99", [2010 - age for age in AGES], FRENCH, PEOPLE),
        "mortality": ";Sexe masculin;Sexe féminin\nÂge x;Taux de mortalité pour 100 000;Taux de mortalité pour 100 000\n"
        + rows("{};{};{}", FRENCH, commas(scaled(MEN, 1e5)), commas(scaled(MX, 1e5))),
    },
    "German, with labels given once": {
        "population": "Bevölkerung: Stichtag, Altersgruppen;;;\n;;männlich;weiblich\n"
        + "31.12.2009" + rows(";{};{};7", GERMAN, PEOPLE)
        + "31.12.2010" + rows(";{};7;{}", GERMAN, PEOPLE),
        "fertility": "Lebendgeborene je 1000 Frauen;;\n;2009;2010\n" + rows("{};1;{}", GERMAN[4:11], ASFR),
        **IN_2010,
    },
    "sections": {
        "population": "Age,2009,2010\nMales,5,5\n" + rows("{},5,{}", LABELS, DEATHS)
        + "Females,5,672000\n" + rows("{} years,5,{}", LABELS, PEOPLE),
        "mortality": "Age,mx,qx\nFrance\n" + rows("{},{},1", LABELS, MEN) + "Germany\n"
        + rows("{},{},1", LABELS, MX),
        **GERMANY,
    },
    "sexes under ages": {
        "mortality": "Year," + across(f"{label}," for label in LABELS) + "\n," + "M,F," * 19
        + "\n2010," + across(f"{m},{f}" for m, f in zip(MEN, MX, strict=True)) + "\n"
    },
    "ages in names": {
        "fertility": f"country,{across('asfr_' + a.replace('-', '_') for a in MOTHERS)},TFR\n"
        f"Utopia,{across(ASFR)},2.0\n"
    },
    "plain ages across": {
        "fertility": f"Year,All ages,{across(range(15, 50))}\n2010,57.1,{across(np.repeat(ASFR, 5))}\n"
    },
    "a caption over the ages": {
        "fertility": f",Age of mother\nYear,Under 20,{across(MOTHERS[1:-1])},45 and over\n"
        f"2010 [note 1],{across(ASFR)}\n"
    },
    "countries across": {
        "mortality": "Age,France,Germany\n" + rows("{},{},{}", LABELS, MEN, MX), "code": "DE"
    },
    "centred headings and a row of units": {
        "mortality": ",,Males,,,Females,\nAge,lx,qx,ex,lx,qx,ex\n,no.,rate,years,no.,rate,years\n"
        + rows("{},{},{},9,{},{},{}", LABELS, LX, MEN, LX, QX, EX)
    },
    "numbered columns": {"mortality": "Age,mx,lx\n(1),(2),(3)\n" + rows("{},{},{}", LABELS, MX, LX)},
    "tables side by side": {
        "mortality": "Males,,,Females,\nAge,mx,,Age,mx\n" + rows("{},{},,{},{}", LABELS, MEN, LABELS[::-1], MX[::-1])
    },
    "years in names": {"population": "AGE,POPESTIMATE2009,POPESTIMATE2010\n" + rows("{},9,{}", AGES, PEOPLE), **IN_2010},
    "R's row names": {"mortality": '"age","mx"\n' + rows('"{}","{}",{}', range(1, 20), LABELS, MX)},
    "R's row names, spaced": {"mortality": "age mx\n" + rows("{} {} {}", range(1, 20), AGES, MX)},
    "an unnamed index of ages": {"mortality": ",2009,2010\n" + rows("{},{},{}", AGES, MEN, MX), **IN_2010},
    "a TFR beside the table": {"fertility": FERTILITY.replace("20-24,90", "20-24,90,,TFR,2.0")},
    "a textbook's symbols": {"mortality": "x,n,nNx,nDx\n" + rows("{},{},{},{}", AGES, [1, 4, *[5] * 16, ""], PEOPLE, DEATHS)},
    "1000 qx": {"mortality": "x,1000qx,ex\n" + rows("{},{},{}", LABELS, QX * 1000, EX)},
    "survivors and years left": {"mortality": "age,lx,Tx\n" + rows("{},{},{}", AGES, LX, EX * LX)},
    "a German flat file": {
        "population": "Statistik_Code;Zeit_Label;Zeit;1_Label;2_Label;3_Label;BEV__Bevoelkerungsstand__Anzahl\n"
        + rows("12411;Stichtag;31.12.2010;Deutschland;weiblich;{};{}", GERMAN, PEOPLE),
        **GERMANY,
    },
    "subtotals": {
        "mortality": "Notes,Age,Gender,Deaths,Population\n"
        + rows(",{0},Female,{1},{2}\nTotal,{0},,9,99", LABELS, DEATHS, PEOPLE)
    },
    "broad groups and summaries": {"population": COUNTS + "18 years and over,5\nMedian age,40.1\n"},
    "years in the tables' titles": {
        "mortality": "Life table, 2009\nAge,mx\n" + rows("{},{}", LABELS, MEN) + "\nLife table, 2010\n" + RATES,
        **IN_2010,
    },
    "two tables in a sheet": dict.fromkeys(["mortality", "fertility"], f"{RATES}\n{FERTILITY}"),
    "measures down": {"mortality": f"age,{across(AGES)}\nmx,{across(MX)}\nex,{across(EX)}\n"},
    "births beside women": {"fertility": "age,births,women\n" + rows("{},{},2000", MOTHERS, scaled(ASFR, 2))},
    "rarer units": {
        "fertility": "Births per 500 women\nage,asfr\n" + rows("{},{}", MOTHERS, scaled(ASFR, 0.5)),
        "population": "age,Population (x 1 000)\n" + rows("{},{}", LABELS, scaled(PEOPLE, 1e-3)),
    },
    "a total over the years": {"fertility": f"Year,{across(MOTHERS)}\n2010,{across(ASFR)}\nTotal,{across(ASFR)}\n"},
    "a blank row of units": {"mortality": "age,2009,2010\nyears,-,-\n" + rows("{},{},{}", LABELS, MEN, MX), **IN_2010},
    "ages given once": {"mortality": "age,sex,mx\n" + rows("{},Male.,{}\n,Female.,{}", LABELS, MEN, MX)},
    "a word before a symbol": {"population": "age,N,population\n" + rows("{},3,{}", LABELS, PEOPLE)},
    "a column of multipliers": {"population": "age,UNIT_MULT,population\n" + rows("{},3,{}", LABELS, scaled(PEOPLE, 1e-3))},
    "a column of units": {
        "mortality": "indicator,unit,age,value\n" + rows("Deaths,Rate,{},{}", LABELS, MX),
        "population": "indicator,unit,age,value\n" + rows("Population,Number,{},{}", LABELS, PEOPLE)
        + rows("Population,Percent,{},5", LABELS),
    },
    "rates in percent": {"mortality": "age,mx (%)\n" + rows("{},{}", LABELS, scaled(MX, 100))},
    "dx and Px as counts": {"mortality": "age,dx,Px\n" + rows("{},{},{}", LABELS, DEATHS, PEOPLE)},
    "rows of unknown sex": {"population": "sex,age,population\n" + rows("F,{},{}", LABELS, PEOPLE) + rows("UNK,{},3", LABELS)},
    "countries' codes with no header": {"mortality": "k,age,mx\n" + rows("FR,{},{}", LABELS, MEN) + rows("DE,{},{}", LABELS, MX), "code": "Germany"},
    "a place chosen by where": {"mortality": "region,age,mx\n" + rows("North,{},{}", LABELS, MEN) + rows("South,{},{}", LABELS, MX), "where": {"region": "South"}},
    "a period asked for": {"mortality": "age,2005-2009,2010-2014\n" + rows("{},{},{}", LABELS, MEN, MX), "year": "2010-2014"},
    "dates with the year first": {"population": "Date,age,population\n" + rows("2009/12/31,{},9", LABELS) + rows("2010/12/31,{},{}", LABELS, PEOPLE), **IN_2010},
    "ages reached": {"fertility": "agedef,age,asfr\n" + rows("REACH,{},{}", MOTHERS, ASFR)},
    "a table of something else below": {"mortality": RATES + "\nage,height\n" + rows("{},1.5", LABELS)},
    "a faulty column beside": {"mortality": "age,mx,ex\n" + rows("{},{},{}", LABELS, MX, [*EX[:-1], "about 7"])},
    "a measure's unit, for unnamed values": {
        "mortality": "age,value\n" + rows("{},{}", LABELS, scaled(MX, 1e3)),
        "fertility": "age,value\n" + rows("{},{}", MOTHERS, scaled(ASFR, 2)),
        "unit": {"mx": 1e-3, "asfr": "per 2,000"},
    },
    "pd.cut": {
        "fertility": pd.Series(ASFR, pd.cut(range(17, 50, 5), range(15, 51, 5), right=False)),
        "population": pd.DataFrame({"age": pd.cut(AGES, [-1, 0, *range(4, 85, 5), np.inf]), "pop": PEOPLE}),
    },
    "a MultiIndex": {
        "mortality": pd.DataFrame({("mx", "male"): MEN, ("mx", "female"): MX}, pd.Index(AGES, name="age")),
        "population": pd.DataFrame({("age", ""): LABELS, ("population", "sum"): PEOPLE}),
    },
}  # fmt: skip


@pytest.mark.parametrize("case", LAYOUTS)
def test_a_publishers_layout_gives_the_same_figures(read, case):
    assert_true_figures(read(**LAYOUTS[case]))


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("two definitions of age", "COMPLET (age completed) are used, and not REACH"),
        ("single and grouped ages", "cover them: ages 15-19, 15-49"),
        ("UNdata", "Area Total are used, and not Urban"),
        ("Eurostat bulk", "Flags"),
        ("Statistics Canada", "another measure: the rows for Margin of error"),
        ("an unnamed index of ages", "are taken as ages"),
        ("Spanish", "own total is 1,672,000, but its age groups add up to 672,000"),
        ("German, with labels given once", "31 December"),
        ("dx and Px as counts", "'Px' is taken as population counts"),
        ("rows of unknown sex", "unknown sex are left out"),
        ("dates with the year first", "counts are for 31 December"),
        ("ages reached", "half a year above"),
        ("a table of something else below", "What follows the table at row 1 is left out"),
        ("a faulty column beside", "ex is not used"),
        ("a TFR beside the table", "the end of row 3"),
        ("a textbook's symbols", "exposure serves as the age structure"),
    ],
)
def test_what_is_chosen_or_left_out_is_noted(read, case, words):
    assert noted(read(**LAYOUTS[case]), words)


@pytest.mark.parametrize(
    ("label", "group"),
    [
        ("Under 20*", "<20"), ("&lt;1 year", "<1"), ("Y15T19", "15-19"), ("YEARS05-09", "5-9"),
        ("15 to under 20", "15-19"), ("24-Jährige", "24"), ("2-J\ufffdhrige", "2"), ("85-", "85+"),
        ("100 und älter", "100+"), ("Menos de 15 años", "<15"), ("90 ans et plus", "90+"),
        ("15–19¹", "15-19"), ("[5,10)", "5-9"), ("age_20_24", "20-24"), (".5 to 9 years", "5-9"),
        ("Aged 90+", "90+"), ("2010", "None"), ("3 months", "None"), ("0.5", "None"),
    ],
)  # fmt: skip
def test_labels_of_ages(label, group):
    assert str(age_of(label)) == group


def test_a_first_row_with_a_footnote_mark_is_no_title(read):
    rates = "age,asfr / Under 20*,0.10 / 20-24,0.20 / 25-29,0.20 / 30-34,0.10"
    assert read(fertility=rates).fertility.tfr == pytest.approx(3)
    with pytest.raises(fd.InputError, match="row 2: 'Nuoret' is not an age"):
        read(fertility=rates.replace("Under 20*", "Nuoret"))


def test_a_unit_of_ten_thousand(read):
    rates = "Births per 10,000 women / age,asfr / 20-24,600 / 25-29,1000 / 30-34,1000"
    assert read(fertility=rates).fertility.tfr == pytest.approx(1.3)


@pytest.mark.parametrize(
    "top",
    ["geo,age,mx", "Wo,age,mx", "Niger, 2010 / nr,age,mx", "Life table for Niger / nr,age,mx"],
)
def test_a_code_never_relabels_another_place(read, top):
    place = "7" if "nr" in top else "Niger"
    rates = f"{top} / {place},0-59,0.02 / {place},60-79,0.06 / {place},80+,0.2"
    with pytest.raises(fd.InputError, match="for 'Germany'.*Niger"):
        read(mortality=rates, code="Germany")


def test_a_column_that_may_be_a_place_is_asked_about(read):
    rates = "Alue,age,mx\n" + rows("Lappi,{},{}", LABELS, MX)
    with pytest.raises(fd.InputError, match="may be for 'Lappi'") as refusal:
        read(mortality=rates, code="Germany")
    assert read(mortality=rates, code="Germany", **advised(str(refusal.value))).name == "Germany"
    assert noted(read(mortality=rates), "Alue is 'Lappi'")


@pytest.mark.parametrize(
    "rates",
    [
        RATES + "Note: figures are for males\n",
        "s,age,mx\n" + rows("M,{},{}", LABELS, MX),
        "Hombres\n" + RATES,
    ],
)
def test_the_default_sex_yields_to_the_file(read, rates):
    with pytest.raises(fd.InputError, match='sex="male"'):
        read(mortality=rates)


def test_exposure_called_ex_is_no_life_expectancy(read):
    rates = "age,Ex,qx / 0-59,9000,0.08 / 60-79,3000,0.25 / 80-99,900,0.97 / 100+,600,1"
    assert read(mortality=rates).life_table.ex[0] == pytest.approx(80.5, abs=0.05)


def test_a_table_for_the_total_population_is_not_womens(read, tmp_path):
    rates = "Life table for the total population / age,mx / 0-59,0.002 / 60-79,0.02 / 80+,0.12"
    with pytest.raises(fd.InputError, match='both sexes.*sex="both"'):
        read(mortality=rates)
    assert fd.read_life_table(tmp_path / "mortality.csv", sex="both").mx[-1] == 0.12
    assert fd.read_life_table(tmp_path / "mortality.csv").sex == "both"
    with pytest.raises(fd.InputError, match="both sexes"):
        fd.read_life_table(tmp_path / "mortality.csv", sex="female")


def test_widths_are_not_people(read):
    people = "x,n,nNx / 0-39,40,900000 / 40-64,25,1300000 / 65+,0,800000"
    assert read(population=people).age_structure.total == pytest.approx(3e6)
    with pytest.raises(fd.InputError, match='"population": "Folk"'):
        read(population=people.replace("nNx", "Folk"))


def test_percentages_are_not_people(read):
    shares = "Variant,Time,AgeGrp,PopFemale\n" + rows(
        "Medium,2010,{},{}", ["0-39", "40-79", "80+"], [45.5, 47.5, 7.0]
    )
    with pytest.raises(fd.InputError, match="percentages"):
        read(population=shares)


@pytest.mark.parametrize(
    "ages",
    [
        [0, 1, *range(5, 86, 10)],
        [0, 1, 5, 10, *range(15, 86, 10)],
        [0, 1, *range(5, 76, 10), 80, 85],
        [0, 1, 5, 15, 25, 35, *range(40, 86, 5)],
    ],
)
def test_groups_may_start_at_uneven_ages(read, ages):
    table = read(mortality="age,mx\n" + rows("{},{}", ages, [0.02] * (len(ages) - 1) + [0.2]))
    assert table.life_table.ages.tolist() == ages


def test_rates_that_stop_short_are_not_closed_early(read):
    with pytest.raises(fd.InputError, match="missing from age 85"):
        read(mortality="age,mx\n" + rows("{},{}", LABELS, [*scaled(MX[:-1], 0.5), "NA"]))


def test_a_count_at_new_year_is_noted_as_a_poor_exposure(read):
    title = "Utopia, Population size\tLast modified: 01 Jan 2020\n\nYear Age Female\n"
    result = read(
        mortality="age,deaths\n" + rows("{},{}", LABELS, DEATHS),
        exposure=title + rows("2010 {} {}", LABELS, PEOPLE),
    )
    assert noted(result, "counted on 1 January, not at mid-year")
    assert result.summary()["remaining_years_rate"] is not None


def test_the_files_own_figures_are_compared(read):
    assert noted(read(fertility=FERTILITY + "TFR,2.3\n"), "own TFR or total is 2.3")
    assert not noted(read(fertility=FERTILITY + "TFR,2.0\n"), "own TFR")
    assert noted(read(fertility=FERTILITY + "Total fertility rate: 1.7\n"), "own TFR")
    assert noted(read(mortality="age,mx,ex\n" + rows("{},{},{}", LABELS, MX, EX + 1)), "own e0")
    assert not noted(read(population=COUNTS + f"Total,{sum(PEOPLE)}\n"), "own total")


@pytest.mark.parametrize(("name", "values"), [("lx", LX), ("nLx", YEARS), ("Lx", LX)])
def test_one_column_is_a_life_table(name, values):
    table = fd.read_life_table(pd.DataFrame({"age": LABELS, name: values}))
    assert table.lx == pytest.approx(TABLE.lx, rel=0.02)
    assert table.Lx[:-1] == pytest.approx(TABLE.Lx[:-1], rel=1e-3)
    assert noted(table, "extrapolated") == (name != "nLx")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, lines in sheets.items():
        sheet = book.create_sheet(name.removeprefix("_"))
        sheet.sheet_state = "hidden" if name == "Hidden" else "visible"
        for line in lines.splitlines():
            sheet.append(line.split(","))
    book.save(path)
    return path


OTHER = "age,mx\n" + rows("{},{}", LABELS, MEN)


def test_sheets_are_told_apart_by_their_names(read, tmp_path):
    path = tmp_path / "a.xlsx"
    assert_true_figures(read(mortality=workbook(path, Hidden=OTHER, Rates=RATES)))
    assert_true_figures(read(mortality=workbook(path, _2009=OTHER, _2010=RATES), year=2010))
    assert_true_figures(read(mortality=workbook(path, Peru=OTHER, Chile=RATES), code="CHL"))
    both = read(
        mortality=workbook(path, Males=OTHER, Females=RATES, Births=FERTILITY), fertility=path
    )
    assert_true_figures(both)
    assert both.male_life_table.mx == pytest.approx(MEN)
    with pytest.raises(fd.InputError, match="no sheet 'Girls': it has .*Males, Females"):
        fd.read_life_table(path, sheet="Girls")


def test_a_sheet_that_does_not_serve_is_named(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Rates=RATES, Sizes=RATES.replace("mx", "height"))
    assert noted(fd.read_life_table(path), "no known measure: sheet Sizes")
    with pytest.raises(fd.InputError, match="cohort file.*another sheet") as refusal:
        fd.read_life_table(workbook(path, Old="Cohort table\n" + OTHER, Rates=RATES))
    assert fd.read_life_table(path, **advised(str(refusal.value))).mx == pytest.approx(MX)


def test_person_years_of_a_period_are_the_people_of_one_year(read):
    counts = "year,age,deaths,exposure\n" + rows("2010-2014,{},{},{}", LABELS, DEATHS, PEOPLE)
    assert read(mortality=counts).age_structure.total == pytest.approx(sum(PEOPLE) / 5)


def test_the_last_day_of_a_year_is_an_exposure_for_the_next(read):
    deaths = "year,age,deaths\n" + rows("2010,{},{}", LABELS, DEATHS)
    people = "year,age,population\n" + rows("31.12.2009,{},{}", LABELS, PEOPLE)
    assert_true_figures(read(mortality=deaths, exposure=people))
    with pytest.raises(fd.InputError, match="it is for 2008"):
        read(mortality=deaths, exposure=people.replace("2009", "2008"))


def test_a_dash_is_no_deaths_but_not_no_people(read):
    header = "age,deaths,exposure\n"
    deaths = [*DEATHS[:2], "-", *DEATHS[3:]]
    result = read(mortality=header + rows("{},{},{}", LABELS, deaths, PEOPLE))
    assert result.life_table.mx == pytest.approx([*MX[:2], 0, *MX[3:]])
    with pytest.raises(fd.InputError, match="age 5 is missing"):
        read(mortality=header + rows("{},{},{}", LABELS, DEATHS, deaths))


def test_formulas_without_values_are_named(read, tmp_path):
    path = workbook(tmp_path / "a.xlsx", Rates="age,mx\n" + rows("{},=1/50", LABELS))
    with pytest.raises(fd.InputError, match="formulas have no stored values"):
        read(mortality=path)


def test_a_gzip_past_the_limit_is_refused_from_its_start(read, tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "SIZE_LIMIT", 200 * 10**6)
    (tmp_path / "a.gz").write_bytes(gzip.compress(RATES.encode() + b"\n" * 10**6) * 400)
    start = time.process_time()
    with pytest.raises(fd.InputError, match="unpacks to more than the limit"):
        read(mortality=tmp_path / "a.gz")
    assert time.process_time() - start < 5


def advised(message):
    """The first options that a refusal spells out."""
    value = r'\{".*?["\d]\}|"[^"]*"|\d+'
    found = re.findall(rf"\b(year|code|sheet|where|columns|unit|sex|decimal)=({value})", message)
    return {name: json.loads(text) for name, text in found}


DOUBTFUL = {
    "a column's name": {"mortality": RATES.replace("mx", "Taux brut")},
    "the ages' name": {"mortality": "Ika,mx\n" + rows("{},{}", AGES, MX)},
    "no header": {"mortality": rows("{},{}", AGES, MX)},
    "two columns": {"mortality": "age,mx,nMx\n" + rows("{},{},{}", LABELS, MX, MEN)},
    "a measure's name": {"mortality": "indicator,age,value\n" + rows("Kuolleisuus,{},{}", LABELS, MX)},
    "a misleading title": {"mortality": "Population of Utopia\nage,2010\n" + rows("{},{}", LABELS, MX)},
    "an exposure's name": {"mortality": "age,deaths,Folk\n" + rows("{},{},{}", LABELS, DEATHS, PEOPLE)},
    "rates or probabilities": {"mortality": "age,2010,ex\n" + rows("{},{},{}", LABELS, QX, EX)},
    "rates per 1,000": {"mortality": "age,mx\n" + rows("{},{}", LABELS, scaled(MX, 1e3))},
    "rates per 100,000": {"mortality": "age,mx\n" + rows("{},{}", LABELS, scaled(MX, 1e5))},
    "probabilities per 1,000": {"mortality": "age,qx,ex\n" + rows("{},{},{}", LABELS, QX * 1e3, EX)},
    "a unit that is another figure's": {"mortality": RATES + "Note: infant deaths were 20 per 1000\n"},
    "births per 10,000": {"fertility": "age,asfr\n" + rows("{},{}", MOTHERS, scaled(ASFR, 10))},
    "births or rates": {"fertility": FERTILITY.replace("asfr", "value"), "exposure": COUNTS},
    "exposure in thousands": {
        "mortality": "age,deaths,exposure\n" + rows("{},{},{}", LABELS, DEATHS, scaled(PEOPLE, 1e-3))
    },
    "unnamed exposure in thousands": {
        "mortality": "age,deaths\n" + rows("{},{}", LABELS, DEATHS),
        "exposure": "age,value\n" + rows("{},{}", LABELS, scaled(PEOPLE, 1e-3)),
    },
    "women in thousands": {"fertility": "age,births,women\n" + rows("{},{},2", MOTHERS, scaled(ASFR, 2))},
    "regions of one name": {
        "mortality": "region,iso3,age,mx\n" + rows("North,PER,{},{}", LABELS, MX) + rows("North,CHL,{},{}", LABELS, MEN)
    },
    "a thousands separator": {"population": "age;pop\n" + rows("{};{:,}", LABELS, PEOPLE)},
    "a name among codes": {"population": "month,age,Folk\n" + rows("7,{},{}", LABELS, PEOPLE)},
    "coded sexes": {"mortality": "sex,age,mx\n" + rows("2,{},{}", LABELS, MX) + rows("1,{},{}", LABELS, MEN)},
    "categories": {"mortality": "area,age,mx\n" + rows("Urban,{},{}", LABELS, MX) + rows("Rural,{},{}", LABELS, MEN)},
    "sections": {"mortality": "age,mx\nCoast\n" + rows("{},{}", LABELS, MX) + "Hills\n" + rows("{},{}", LABELS, MEN)},
    "places and years": {
        "mortality": "geo,year,age,mx\n" + rows("A1,2009,{},{}", LABELS, MEN)
        + rows("A1,2010,{},{}", LABELS, MX) + rows("B2,2010,{},{}", LABELS, MEN),
        "fertility": "geo,year,age,asfr\n" + rows("Peru,2008,{},{}", MOTHERS, ASFR),
    },
}  # fmt: skip


@pytest.mark.parametrize("case", DOUBTFUL)
def test_following_a_refusals_advice_works(read, case):
    options = {}
    for _ in range(5):
        try:
            population = read(**DOUBTFUL[case], **options)
            break
        except fd.InputError as error:
            more = advised(str(error))
            assert more, error
            columns = options.get("columns", {}) | more.get("columns", {})
            options |= more | {"columns": columns}
    assert options
    assert_true_figures(population)


def test_values_that_may_be_percentages_are_asked_about(read):
    shares = "age,value / 20-24,30 / 25-29,40 / 30-34,30"
    with pytest.raises(fd.InputError, match="may be percentages") as refusal:
        read(fertility=shares)
    assert read(fertility=shares, **advised(str(refusal.value))).fertility.tfr == pytest.approx(0.5)


def test_counts_that_look_like_thousands_are_asked_about(read):
    people = "country,age,population\n" + rows("Germany,{},{}", LABELS, [n // 16 for n in PEOPLE])
    with pytest.raises(fd.InputError, match="look like thousands") as refusal:
        read(population=people)
    total = read(population=people, **advised(str(refusal.value))).age_structure.total
    assert total == pytest.approx(42e6, rel=1e-3)


def test_advice_on_sheets_and_archives_works(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("one.csv", RATES)
        archive.writestr("two.csv", OTHER)
    for path in (tmp_path / "a.zip", workbook(tmp_path / "a.xlsx", One=RATES, Two=OTHER)):
        with pytest.raises(fd.InputError, match="several") as refusal:
            read(mortality=path)
        assert_true_figures(read(mortality=path, **advised(str(refusal.value))))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"mx": "Taux"}}, "fits no column: there are age, mx"),
        ({"columns": {"Taux": "mx"}}, "a role, then a name"),
        ({"columns": {"mx": "age"}}, "row 1: no column is left for the ages"),
        ({"where": {"area": "Urban"}}, "fits no column"),
        ({"sheet": "One"}, "no input has a sheet"),
        ({"unit": "thousands"}, "which input"),
        ({"unit": {"fertility": "dozens"}}, "a unit is"),
        ({"year": {"deaths": 2010}}, "a key of year="),
        ({"sex": "male"}, "it is for males"),
        ({"sex_ratio_at_birth": 105}, "boys for each girl"),
    ],
)
def test_an_option_that_fits_nothing_is_refused(read, options, cause):
    with pytest.raises(fd.InputError, match=cause):
        read(**options)


def test_inspect_and_its_flags(tmp_path, capsys):
    path = tmp_path / "a.tsv"
    path.write_text(LAYOUTS["Eurostat bulk"]["mortality"])
    assert main(["inspect", str(path)]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    for words in (
        "places: DE, EL",
        "years: 2009, 2010",
        "sexes: females, males",
        f"e0 {EX[0]:.2f}",
    ):
        assert words in shown
    path.write_text("age,Taux brut\n" + rows("{},{}", LABELS, scaled(MX, 1e3)))
    assert main(["inspect", str(path)]) == 1
    assert "--columns 'mx=Taux brut'" in capsys.readouterr().err
    flags = ["--columns", "mx=Taux brut"]
    main(["inspect", str(path), *flags])
    assert "--unit 'mortality=per 1,000'" in capsys.readouterr().out
    (tmp_path / "b.csv").write_text(FERTILITY)
    flags += ["--unit", "mortality=per 1,000", "--sex-ratio-at-birth", "1", "--json"]
    assert (
        main(["report", "--mortality", str(path), "--fertility", str(tmp_path / "b.csv"), *flags])
        == 0
    )
    summary = json.loads(capsys.readouterr().out)
    assert summary["e0"] == pytest.approx(EX[0])
    even = fd.Population(TABLE, fd.Fertility(range(15, 50, 5), scaled(ASFR, 1e-3)), None, 1)
    assert summary["nrr"] == pytest.approx(even.summary()["nrr"])


@pytest.mark.parametrize(
    ("content", "flags", "shown", "absent"),
    [
        (FERTILITY, [], "as fertility: TFR 2.0000", "as mortality"),
        (FERTILITY.replace("asfr", "value"), [], "as fertility: TFR 2.0000", "as population"),
        (COUNTS, ["--unit", "thousands"], "as population: 672,000,000 females", "as mortality"),
        (RATES.replace("mx", "value"), [], f"as mortality: e0 {EX[0]:.2f}", "as population"),
        (FERTILITY.replace("asfr", "births") + "Total,401\n", [], "400 births in the age groups; the file's total is 401", "TFR"),
        (FERTILITY.replace("asfr", "percent"), [], "as fertility: refused", "as mortality"),
        ("age,mx,height\n" + rows("{},{},1.5", LABELS, MX), [], "not used: height", "refused"),
        ("region,age,mx\nLa\u00a0Paz," + "La Paz,".join(RATES.splitlines(True)[1:]), [], "places: La Paz years", "shown for"),
        (DOUBTFUL["regions of one name"]["mortality"], [], "shown for: North/PER", "refused"),
        (DOUBTFUL["places and years"]["mortality"], ["--code", "A1", "--year", "2009", "--year", "mortality=2010"], f"e0 {EX[0]:.2f}", "shown for"),
    ],
    ids=range(10),
)  # fmt: skip
def test_inspect_shows_the_uses_that_a_file_has(tmp_path, capsys, content, flags, shown, absent):
    (tmp_path / "a.csv").write_text(content, "utf-8")
    assert main(["inspect", str(tmp_path / "a.csv"), *flags]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert shown in printed
    assert absent not in printed


def test_the_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"formaldemog {fd.__version__}\n"
