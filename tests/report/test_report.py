"""The report command, as a user runs it."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

import formaldemog as fd
from formaldemog.cli import main
from formaldemog.report import sections

AGES = np.arange(0, 95, 5)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data + " "

    def figure(self, label):
        return float(re.search(re.escape(label) + r"\s+(-?[\d.]+)", self.text)[1])


@pytest.fixture
def table(tmp_path):
    def write(name="mine.csv", place="Ruritania"):
        rows = [
            f"{place},{a},{1e-4 * np.exp(0.085 * a):.6f},{0.09 * (20 <= a < 40)},{900 - 8 * a}"
            for a in AGES
        ]
        (tmp_path / name).write_text("\n".join(["country,age,mx,asfr,population", *rows]))
        return str(tmp_path / name)

    return write


def test_the_page_has_every_part_and_needs_no_other_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["report", "deu", "2010"]) == 0
    page = Page((tmp_path / "report.html").read_text())
    summary = fd.country("Germany", 2010).summary()
    assert page.figure("Life expectancy at 0") == round(summary["e0"], 2)
    assert page.figure("Net reproduction rate") == round(summary["nrr"], 3)
    assert page.figure("By Preston and Guillot's formula") == round(summary["momentum"], 3)
    assert page.figure("after 600 years") == pytest.approx(summary["momentum"], abs=0.001)
    assert page.figure("by remaining years") == round(100 * summary["remaining_years_rate"], 3)
    assert "17.5% smaller" in page.text
    assert len(page.links) == 5
    assert all(link.startswith("data:image/png") for link in page.links)
    assert page.text.count("Method: chapter") == 6
    assert "left out" not in page.text.lower()


def test_rates_alone_leave_parts_out_and_say_why():
    page = Page(sections.page(fd.country("Colombia", 1985)))
    assert page.text.count("Left out: ") == 3
    assert "Left out: momentum needs an age structure" in page.text
    assert "interpolated" in page.text


def test_a_country_whose_fertility_fell_is_placed_on_the_curve():
    brazil = fd.country("Brazil", 2010)
    page = Page(sections.page(brazil))
    assert 1955 < page.figure("Onset of the fall") < 1975
    first, last = (fd.country("Brazil", year).summary()["nrr"] for year in (1960, 2020))
    assert page.figure("Pace, a year") == pytest.approx(100 * np.log(last / first) / 60, abs=0.2)
    assert page.figure("after the onset") == pytest.approx(brazil.summary()["momentum"], rel=0.02)
    assert 2020 < page.figure("falls through 1") < 2040


def test_no_fall_is_claimed_without_one_or_for_other_rates():
    niger = fd.country("Niger", 2020)
    assert "Left out: the fitted NRR has not fallen" in Page(sections.page(niger)).text
    changed = replace(niger, fertility=niger.fertility.scaled(0.5), age_structure=None)
    assert "fall of fertility" not in Page(sections.page(changed)).text


def test_text_from_a_file_stays_text(table, tmp_path):
    mine = table("<img src=x>$a_{.csv", "<script>$x^$</script>")
    out = tmp_path / "out.html"
    assert main(["report", "--mortality", mine, "--fertility", mine, "--out", str(out)]) == 0
    page = Page(out.read_text())
    assert "script" not in page.tags
    assert "x" not in page.links
    assert "<script>$x^$</script>" in page.text
    assert "<img src=x>$a_{.csv" in page.text


def test_json_is_the_summary_with_notes_apart_and_no_heavy_import(table, tmp_path):
    mine = table()
    options = ["--mortality", mine, "--fertility", mine, "--population", mine, "--json"]
    code = (
        "import sys; from formaldemog.cli import main; main();"
        "assert not {'sympy', 'matplotlib'} & set(sys.modules)"
    )
    command = [sys.executable, "-c", code, "report", *options]
    run = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path)
    population = fd.read_population(mine, mine, mine)
    assert json.loads(run.stdout) == population.summary()
    assert run.stderr.splitlines() == list(population.notes)
    assert not (tmp_path / "report.html").exists()


def test_a_failure_is_one_line_and_keeps_the_old_page(table, tmp_path, capsys):
    out, empty = tmp_path / "old.html", tmp_path / "empty.csv"
    out.write_text("old")
    empty.touch()
    assert (
        main(["report", "--mortality", str(empty), "--fertility", table(), "--out", str(out)]) == 1
    )
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert "empty.csv" in printed.err
    assert out.read_text() == "old"


def test_an_input_is_never_overwritten(table, capsys):
    mine = table()
    assert main(["report", "--mortality", mine, "--fertility", mine, "--out", mine]) == 1
    assert "it is the file given as --mortality" in capsys.readouterr().err


@pytest.mark.parametrize(
    "words",
    ["", "Germany", "--mortality m", "Germany 2010 --mortality m", "Germany 2010 --year 2000"],
)
def test_a_muddled_command_says_what_is_needed(words, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["report", *words.split()])
    assert "COUNTRY and YEAR, or --mortality and --fertility" in capsys.readouterr().err


def test_published_files(real_data, tmp_path):
    out = tmp_path / "denmark.html"
    files = {
        "--mortality": "hmd/DNK.Deaths_1x1.txt",
        "--exposure": "hmd/DNK.Exposures_1x1.txt",
        "--population": "hmd/DNK.Population.txt",
        "--fertility": "hfd/asfrRR.txt",
    }
    options = [word for flag, name in files.items() for word in (flag, str(real_data / name))]
    assert main(["report", *options, "--year", "2010", "--code", "DNK", "--out", str(out)]) == 0
    page = Page(out.read_text())
    # The HMD's own life table for Danish women in 2010.
    assert page.figure("Life expectancy at 0") == pytest.approx(81.33, abs=0.05)
    by_formula = page.figure("By Preston and Guillot's formula")
    assert page.figure("after 600 years") == pytest.approx(by_formula, abs=0.0011)
