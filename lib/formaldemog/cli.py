"""The `formaldemog` command. Each subcommand imports what it needs, so that all start quickly."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .schedules import InputError

if TYPE_CHECKING:
    from .book.running import Run


def main(argv: Sequence[str] | None = None) -> int:
    """Exits 0 on success, 1 if a notebook or the input fails, and 2 on a wrong command line."""
    arguments = _parser().parse_args(argv)
    try:
        arguments.command(arguments)
    except (InputError, OSError) as error:
        _say(f"formaldemog: {error}")
        return 1
    except KeyboardInterrupt:
        _say("formaldemog: interrupted")
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="formaldemog")
    commands = parser.add_subparsers(required=True)
    refresh = commands.add_parser("refresh")
    refresh.add_argument("names", nargs="*")
    refresh.set_defaults(command=_refresh)
    return parser


def _refresh(arguments: argparse.Namespace) -> None:
    from .book import chapters

    for run in _run(chapters.find(arguments.names)):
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


def _run(paths: Sequence[Path]) -> Iterator["Run"]:
    """Yields the runs that pass, with progress; raises at the end if any failed."""
    from .book.running import run_all

    _say(f"Running {len(paths)} notebook{'s' * (len(paths) != 1)}")
    failed = []
    for done, run in enumerate(run_all(paths), 1):
        outcome = "FAILED" if run.failure else f"{sum(run.seconds.values()):.1f} s of CPU"
        _say(f"[{done}/{len(paths)}] {run.path.stem}: {outcome}")
        if run.failure:
            _say(run.failure)
            failed.append(run.failure.partition(":")[0])
        else:
            yield run
    if failed:
        raise InputError("failed in " + "; ".join(failed))


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
