"""The command for readers' downloads, on small files written here in the publishers' layouts."""

import numpy as np
import pandas as pd
import pytest

import formaldemog as fd
from formaldemog.cli import main
from formaldemog.models.remaining_years import RemainingYears
from formaldemog.models.stable import Stable
from formaldemog.report.rate_comparison import PAPER_FINDINGS, findings, papers_countries
from formaldemog.schedules import Schedules

AGES, YEARS = np.arange(111), (2009, 2010, 2011)
EXPOSURE = 1e5 * np.exp(-AGES / 40)
DEATHS = EXPOSURE * np.minimum(3e-5 * np.exp(AGES / 10), 0.7)
FERTILITY = fd.Fertility.normal(1.8, 29, 5, range(12, 56))


def write(path, head, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([*head, *("  ".join(map(str, row)) for row in rows)]) + "\n")
    return path


def hmd(folder, name="USA.{}_1x1.txt", missing=None):
    for kind, title, values in (("Deaths", "Deaths", DEATHS), ("Exposures", "Exposure", EXPOSURE)):
        head = [
            f"Nowhere, {title} (period 1x1), Last modified: 2020",
            "",
            "Year Age Female Male Total",
        ]
        rows = [
            (year, "110+" if age == 110 else age, "." if year == missing else value, 1, 2)
            for year in YEARS
            for age, value in zip(AGES, values, strict=True)
        ]
        write(folder / name.format(kind), head, rows)
    return folder


def hfd(path, codes=("",), level=1, years=YEARS, column="ASFR"):
    title = "Period fertility rates by calendar year and age (Lexis squares)"
    names = f"Code Year Age {column}" if codes[0] else f"Year Age {column}"
    head = [title, "Last modified: 01/01/2020", names]
    rows = [
        (code, year, {12: "12-", 55: "55+"}.get(age, age), level * rate * (1 + year % 3 / 4))
        for code in codes
        for year in years
        for age, rate in enumerate(FERTILITY.rates, 12)
    ]
    return write(path, head, rows)


def run(tmp_path, mortality, fertility):
    out = tmp_path / "rates.csv"
    assert main(["compare-rates", str(mortality), str(fertility), "--csv", str(out)]) == 0
    return pd.read_csv(out)


@pytest.mark.parametrize(
    "name", ["USA.{}_1x1.txt", "USA/STATS/{}_1x1.txt", "{0}_1x1/USA.{0}_1x1.txt"]
)
def test_each_layout_gives_the_models_values(tmp_path, capsys, name):
    rates = run(tmp_path, hmd(tmp_path / "hmd", name), hfd(tmp_path / "USAasfrRR.txt"))
    table = fd.LifeTable.from_counts(AGES, DEATHS, EXPOSURE)
    women = Schedules(table, FERTILITY, fd.AgeStructure(AGES, EXPOSURE))
    model = RemainingYears(women, 111)
    expected = {
        "name": "USA",
        "year": 2010,
        "lotka_r": Stable(women).intrinsic_rate,
        "remaining_years_r": model.intrinsic_rate,
        "leslie_damping": model.leslie_damping_ratio(),
        "y_damping": model.damping_ratio(),
    }
    assert rates.iloc[1].to_dict() == pytest.approx(expected)
    out = capsys.readouterr().out
    assert out.splitlines()[1].split() == ["Population-years", "1834", "2", "3"]
    assert "absent or incomplete: AUT, BGR" in out and out.endswith("USA\n")


def test_a_folder_prefers_the_countrys_own_file_and_the_top_level(tmp_path):
    mortality, folder = hmd(tmp_path / "hmd"), tmp_path / "hfd"
    for name, codes, year in [
        ("old/USAasfrRR.txt", [""], 2009),
        ("asfrRR.txt", ["USA"], 2010),
        ("USAasfrRR.txt", [""], 2011),
    ]:
        hfd(folder / name, codes, years=[year])
        assert list(run(tmp_path, mortality, folder).year) == [year]


def test_what_is_left_out_is_named(tmp_path, capsys):
    mortality = hmd(tmp_path / "hmd", "DNK.{}_1x1.txt", missing=2010)
    rates = run(tmp_path, mortality, hfd(tmp_path / "asfrRR.txt", ["DNK", "SWE"]))
    assert list(rates.year) == [2009, 2011]
    out, err = capsys.readouterr()
    assert "DNK 2010: the number of deaths at age 0 is missing" in err and "SWE: no Deaths" in err
    assert out.splitlines()[2].split()[-2] == "-" and "nan" not in out.lower()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("none USAasfrRR.txt", "not a folder"),
        ("hmd none.txt", "none.txt"),
        ("hmd hmd", "holds no fertility rates"),
        ("hmd SWEasfrRR.txt", "SWE: no Deaths"),
        ("hmd early/USAasfrRR.txt", "no year in common"),
        ("hmd USAbirthsRR.txt", "one 'asfr' figure"),
        ("hmd twice/USAasfrRR.txt", "one 'asfr' figure"),
        ("hmd rates.txt", "which country"),
        ("hmd USAasfrRR.txt --csv none/rates.csv", "cannot write"),
    ],
)
def test_bad_input_is_one_line(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    hmd(tmp_path / "hmd")
    for name in ("USAasfrRR.txt", "SWEasfrRR.txt", "rates.txt"):
        hfd(tmp_path / name)
    hfd(tmp_path / "early/USAasfrRR.txt", years=[1950])
    hfd(tmp_path / "twice/USAasfrRR.txt", years=[2010, 2010])
    hfd(tmp_path / "USAbirthsRR.txt", column="Total")
    assert main(["compare-rates", *arguments.split()]) == 1
    out, err = capsys.readouterr()
    assert not out and message in err and len(err.splitlines()) == 1


def test_findings_by_pencil():
    rates = pd.DataFrame(
        {
            "lotka_r": [1, 3, -1, -3, -5],
            "remaining_years_r": [2, 2, 1, -4, -1],
            "leslie_damping": [1, 2, 3, 4, 5],
            "y_damping": [2, 3, 4, 6, 4],
        }
    )
    expected = [5, -1, 0, 26 / 40, 40, 60, 50, 200 / 3, 20, 80, 1, 5, 2, 6]
    assert findings(rates) == pytest.approx(dict(zip(PAPER_FINDINGS, expected, strict=True)))


def test_the_printed_shares_are_the_papers_counts():
    shares = [693 / 1834, 1373 / 1834, 356 / 693, 1017 / (1834 - 693), 138 / 1834, 1]
    printed = [value for row, value in PAPER_FINDINGS.items() if row.endswith("(%)")]
    assert printed == [f"{100 * share:.1f}" for share in shares]


def test_the_embedded_part_of_the_list_counts_each_nation_once():
    years = pd.DataFrame([(p.name, p.year) for p in papers_countries()]).groupby(0)[1].agg(list)
    assert years["Germany"] == [1990, 2000, 2010]
    assert years["United Kingdom"] == [1980, 1990, 2000]
    assert len(years) == 26
