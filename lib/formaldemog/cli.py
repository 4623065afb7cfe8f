"""The `formaldemog` command. Each subcommand imports what it needs, so that all start quickly."""

import argparse
import json
import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from .book.files import write
from .data.readers import flags
from .errors import InputError
from .schedules.vital import SEX_RATIO_AT_BIRTH

if TYPE_CHECKING:
    from .book.cache import Cache
    from .book.running import Run
    from .data.population import Population


_REPORT_FILES = {
    "mortality": "death rates, a life table, or death counts",
    "fertility": "fertility rates, or birth counts",
    "exposure": "person-years, to go with death or birth counts",
    "population": "people by age; without it, the exposure serves",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Exits 0 on success, 1 if a notebook or the input fails, and 2 on a wrong command line."""
    arguments = _parser().parse_args(argv)
    try:
        arguments.command(arguments)
    except (InputError, OSError) as error:
        _say(f"formaldemog: {flags.as_flags(str(error))}")
        return 1
    except KeyboardInterrupt:
        _say("formaldemog: interrupted")
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="formaldemog",
        description="A book of formal demography that runs.",
        epilog="For more on a command: formaldemog COMMAND --help",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version(parser.prog)}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(run: Callable[[argparse.Namespace], None], summary: str) -> argparse.ArgumentParser:
        name = run.__name__[1:].replace("_", "-")
        command = commands.add_parser(name, help=summary, description=run.__doc__)
        command.set_defaults(command=run)
        return command

    book = add(_book, "run every notebook and write the site")
    book.add_argument(
        "folder", metavar="DIR", type=Path, nargs="?", default="site", help="default: site"
    )
    check = add(_check, "run every notebook and count the ledger's verdicts")
    check.add_argument("--json", metavar="FILE", type=Path, help="write the ledger's entries here")
    copy = add(_copy, "copy the notebooks, for you to edit")
    copy.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")
    practice = add(_practice, "write the book's problems as notebooks, without their solutions")
    practice.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")
    _add_report_options(add(_report, "apply the book's methods to one population"))
    inspect = add(_inspect, "say how a data file is understood")
    inspect.add_argument("file", metavar="FILE", type=Path, help="a table by age")
    flags.add_flags(inspect)
    refresh = add(_refresh, "run notebooks and store their outputs")
    for command in (check, refresh):
        command.add_argument(
            "names",
            metavar="NOTEBOOK",
            nargs="*",
            help="a file, or the start of a chapter's name, such as 06 (default: all)",
        )
    rates = add(_compare_rates, "compare Lotka's r with r by remaining years, on your downloads")
    rates.add_argument("hmd", metavar="HMD_DIR", type=Path, help="deaths and exposures, 1x1")
    rates.add_argument("hfd", metavar="HFD_FILE_OR_DIR", type=Path, help="asfrRR files")
    rates.add_argument("--csv", metavar="FILE", type=Path, help="write each year's values here")
    for command in (book, check, practice, refresh):
        command.add_argument(
            "--notebooks",
            metavar="FOLDER",
            type=Path,
            help="use the notebooks here, such as your copy, in place of the book's own",
        )
    return parser


def _add_report_options(report: argparse.ArgumentParser) -> None:
    report.epilog = "For example: formaldemog report Germany 2010 --out germany.html"
    report.set_defaults(usage_error=report.error)
    report.add_argument("country", metavar="COUNTRY", nargs="?", help="a name or an ISO code")
    report.add_argument("in_year", metavar="YEAR", nargs="?", type=int, help="1950 to 2021")
    report.add_argument("--out", metavar="FILE", type=Path, help="the page (default: report.html)")
    report.add_argument("--json", action="store_true", help="print the main measures instead")
    report.add_argument(
        "--sex-ratio-at-birth",
        metavar="RATIO",
        type=float,
        default=SEX_RATIO_AT_BIRTH,
        help="boys born for each girl (default: %(default)s)",
    )
    files = report.add_argument_group(
        "your own files, in place of COUNTRY",
        "Tables by age, as text, workbooks or Stata files. Try each with: formaldemog inspect FILE",
    )
    for name, holds in _REPORT_FILES.items():
        files.add_argument(f"--{name}", metavar="FILE", type=Path, help=holds)
    flags.add_flags(report.add_argument_group("how to read the files", flags.HELP))


def _book(arguments: argparse.Namespace) -> None:
    """Run the notebooks whose code or inputs changed since the last build, and write the site,
    DIR/index.html, which reads with no network. An earlier site is replaced only when the new one
    is complete. Other files in DIR are kept."""
    from .book import chapters, ledger, site
    from .book.cache import Cache

    site.require_room(arguments.folder)  # now, rather than after minutes of running
    cache = Cache(arguments.folder)
    runs = _run(chapters.find(arguments.notebooks), cache)
    notebooks = {run.path.stem: run.notebook for run in runs}
    print(ledger.tally(ledger.collect(notebooks)), flush=True)
    _say("Writing the site")
    for warning in site.build(notebooks, arguments.folder, cache):
        _say(warning)
    print(f"The book is at {arguments.folder / 'index.html'}")


def _check(arguments: argparse.Namespace) -> None:
    """Run the notebooks, and with them every check, then count the ledger's verdicts. If a check
    fails, name its notebook and cell, and exit with status 1."""
    from .book import chapters, ledger

    _require_writable(arguments.json)
    runs = _run(chapters.find(arguments.notebooks, arguments.names))
    entries = ledger.collect({run.path.stem: run.notebook for run in runs})
    if arguments.json:
        write(arguments.json, ledger.as_json(entries))
    print(ledger.tally(entries))


def _copy(arguments: argparse.Namespace) -> None:
    """Copy the notebooks to DIR, for you to edit and run. Nothing there is overwritten."""
    from .book import chapters

    written, kept = chapters.copy(arguments.folder)
    print(f"Copied {len(written)} files to {arguments.folder}")
    if kept:
        print(f"Kept as they were: {', '.join(path.name for path in kept)}")
    install = "" if find_spec("jupyterlab") else "pip install jupyterlab, then "
    print(f"To open them: {install}jupyter lab {shlex.quote(str(arguments.folder))}")


def _practice(arguments: argparse.Namespace) -> None:
    """Write each chapter's problems to DIR as a notebook that runs on its own, with hints but no
    solutions, for a student or a class. Nothing there is overwritten."""
    from .book.practice import handouts

    written, kept = handouts.write(arguments.folder, arguments.notebooks)
    for path, problems in written.items():
        print(f"Wrote {problems} {'problem' if problems == 1 else 'problems'} to {path}")
    if kept:
        print(f"Kept as they were: {', '.join(path.name for path in kept)}")


def _report(arguments: argparse.Namespace) -> None:
    """Write one self-contained page on an embedded country or on your own files: life table, stable
    population, momentum, paths to stationarity and remaining years of life. An existing page is
    replaced only when the new one is complete."""
    out = arguments.out or (None if arguments.json else Path("report.html"))
    _require_writable(out)
    for name in _REPORT_FILES:
        given = getattr(arguments, name)
        if out and given and out.exists() and given.exists() and out.samefile(given):
            raise InputError(f"cannot write {out}: it is the file given as --{name}")
    population = _population(arguments)
    if arguments.json:
        summary = json.dumps(population.summary(), indent=2, allow_nan=False)
        for note in population.notes:
            _say(flags.as_flags(note))
        print(summary)
    if out:
        from .report import sections

        write(out, sections.page(population))
        _say(f"The report is at {out}")


def _population(arguments: argparse.Namespace) -> "Population":
    files = {name: getattr(arguments, name) for name in _REPORT_FILES}
    options, ratio = flags.options_from(arguments), arguments.sex_ratio_at_birth
    if arguments.country is None and files["mortality"] and files["fertility"]:
        from .data.readers.reading import read_population

        return read_population(**files, **options, sex_ratio_at_birth=ratio)
    years = {str(year) for year in (arguments.in_year, options.pop("year", None)) if year}
    is_one_year = len(years) == 1 and min(years).isdecimal()
    if arguments.country is None or not is_one_year or options or any(files.values()):
        arguments.usage_error("give either COUNTRY and YEAR, or --mortality and --fertility")
    from .data.countries import country

    return country(arguments.country, int(years.pop()), sex_ratio_at_birth=ratio)


def _inspect(arguments: argparse.Namespace) -> None:
    """Say how a file is understood: its places, years, sexes, ages and measures, and what it gives
    as mortality, fertility or population. Where something is missing, name the flag for it."""
    from .data.readers.inspection import describe

    for line in describe(arguments.file, **flags.options_from(arguments)):
        print(flags.as_flags(line))


def _refresh(arguments: argparse.Namespace) -> None:
    """Run notebooks and store their outputs in the .ipynb files. Edits to either the .py or the
    .ipynb of a pair are carried to the other; if both were edited, neither is touched."""
    from .book import chapters

    for run in _run(chapters.find(arguments.notebooks, arguments.names)):
        source = chapters.edited(run.path)
        changed = chapters.store(run.path, run.notebook)
        slowest = sorted(run.seconds, key=lambda cell: -run.seconds[cell])[:3]
        _say(
            "    slowest: "
            + ", ".join(f"{run.describe(c)} {run.seconds[c]:.1f} s" for c in slowest)
        )
        if source != run.path:
            _say(f"    wrote {run.path.name} from the edits in {source.name}")
        _say(f"    {run.path.stem}.ipynb {'written' if changed else 'unchanged'}")


def _compare_rates(arguments: argparse.Namespace) -> None:
    """Repeat Riffe's (2013) comparison of intrinsic rates and damping ratios on your own files from
    the Human Mortality Database and the Human Fertility Database, and print it beside his."""
    from .report import rate_comparison

    _require_writable(arguments.csv)
    rates, left_out = rate_comparison.compare_files(arguments.hmd, arguments.hfd)
    for line in left_out:
        _say(f"Left out {line}")
    if arguments.csv:
        write(arguments.csv, rates.to_csv(index=False))
    print(rate_comparison.report(rates))


def _run(paths: Sequence[Path], cache: "Cache | None" = None) -> Iterator["Run"]:
    """Yields the runs that pass, with progress; raises at the end if any failed."""
    from .book.running import run_all

    _say("Running 1 notebook" if len(paths) == 1 else f"Running {len(paths)} notebooks")
    failed = []
    for done, run in enumerate(run_all(paths, cache), 1):
        spent = "unchanged" if run.recalled else f"{sum(run.seconds.values()):.1f} s of CPU"
        outcome = "FAILED" if run.failure else spent
        _say(f"[{done}/{len(paths)}] {run.path.stem}: {outcome}")
        if run.failure:
            _say(run.failure)
            failed.append(run.failure.partition(":")[0])
        else:
            yield run
    if failed:
        raise InputError("failed in " + "; ".join(failed))


def _require_writable(path: Path | None) -> None:
    if path and (path.is_dir() or not path.parent.is_dir()):
        raise InputError(f"cannot write {path}: name a file in a folder that exists")


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
