"""Time each job beside the plain way to do it. Run by `make bench`; prints Markdown tables."""

import tempfile
import tracemalloc
from dataclasses import replace
from pathlib import Path
from timeit import timeit

import loops
import numpy as np
import plain
from loops import timed

import formaldemog as fd
from formaldemog.data.countries import DECADES, country_names
from formaldemog.models import many_populations
from formaldemog.models.leslie import Leslie
from formaldemog.simulate.lives import lifespans
from formaldemog.simulate.survivorship import counts_by_step

GERMANY = fd.country("Germany", 2010)
LEVEL = -11.2146081


def peak_megabytes(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def momentum(times):
    return fd.Pseudostable(fd.Gompertz(1e-5, 0.11), mu=30, k=-0.02).momentum(times)


def table_1(times):
    return np.vstack([fd.DecliningMortality(LEVEL, 0.1, c).measures(times) for c in (0.008, 0.012)])


def population_years():
    """The embedded country-years with an age structure, then some with next year's fertility."""
    counted = [fd.country(name, year) for name in country_names() for year in DECADES]
    later = [replace(p, fertility=fd.country(p.name, p.year + 1).fertility) for p in counted[:504]]
    return many_populations.columns(counted + later)


def projection(years):
    return fd.project(GERMANY, years, step=0.25).totals.population.to_numpy()[1:]


def dense_projection():
    # Closed at 110, which is kind to the dense product: the library keeps ages far beyond.
    matrix = Leslie.from_schedules(GERMANY, step=0.25, open_age=110).matrix
    counts = counts_by_step(GERMANY.age_structure, GERMANY.life_table, 0.25)
    counts = np.append(counts[:440], counts[440:].sum())
    return plain.projection(matrix, counts, 12_000)[3::4]


def reading(folder, places):
    """A job that reads one country from a table of many."""
    path = Path(folder) / f"{places}.csv"
    rows = (
        f"Place {place},{age},{1e-4 * 1.09**age:.6f},{0.1 * (20 <= age < 40)}\n"
        for place in range(places)
        for age in range(100)
    )
    path.write_text("country,age,mx,asfr\n" + "".join(rows))
    return lambda: fd.read_population(path, path, code="Place 7").fertility.tfr


def beside_the_plain_way(tables):
    times, fives = np.linspace(-100, 100, 10_000), np.arange(0, 201, 5)
    jobs = {
        "M(t) at 10,000 times": (
            100,
            lambda: momentum(times),
            lambda: plain.momentum(times, 1e-5, 0.11, 30, -0.02),
        ),
        "Schoen's Table 1": (
            30,
            lambda: table_1(fives),
            lambda: [
                plain.table_1_row(LEVEL, 0.1, c, t) for c in (0.008, 0.012) for t in fives.tolist()
            ],
        ),
        "Both r's and momentum, 2,000 population-years": (
            5,
            lambda: np.transpose(many_populations.measures(*tables)),
            lambda: [plain.rates_and_momentum(*row) for row in zip(*tables, strict=True)],
        ),
        "3,000 years on quarter-year steps": (5, lambda: projection(3000), dense_projection),
    }
    print(
        "| job | library | plain | faster by | target | largest relative gap |\n" + "|---" * 6 + "|"
    )
    for name, (target, ours, theirs) in jobs.items():
        (fast, result), (slow, reference) = timed(ours, 15), timed(theirs, 3)
        gap = np.max(np.abs(result / reference - 1))
        seconds = f"{1e3 * fast:.1f} ms | {1e3 * slow:.0f} ms"
        print(f"| {name} | {seconds} | {slow / fast:.0f}× | {target}× | {gap:.0e} |")


def at_ten_times_the_size(tables, folder):
    tiled = {n: np.tile(tables, (1, n, 1)) for n in (1, 10)}
    readers = {n: reading(folder, 200 * n) for n in (1, 10)}
    jobs = {
        "M(t), 10,000 times": lambda n: momentum(np.linspace(-100, 100, 10_000 * n)),
        "`measures`, 2 × 1,000 times": lambda n: table_1(np.linspace(0, 200, 1000 * n)),
        "Rates and momentum, 2,000 rows": lambda n: many_populations.measures(*tiled[n]),
        "Projection, 12,000 steps": lambda n: projection(3000 * n),
        "A million lives": lambda n: lifespans(GERMANY.life_table, 1_000_000 * n, seed=1),
        "Reading 20,000 rows": lambda n: readers[n](),
    }
    print("\n| job | time | memory | ten times the size: time | memory |\n" + "|---" * 5 + "|")
    for name, job in jobs.items():
        sized = [lambda n=n, job=job: job(n) for n in (1, 10)]
        # In turn, and ten small runs to one large, so that both meet the same noise.
        rounds = [(timeit(sized[0], number=10) / 10, timeit(sized[1], number=1)) for _ in range(5)]
        usual, large = np.min(rounds, axis=0)
        small, big = map(peak_megabytes, sized)
        growth = f"{large / usual:.1f}× | {big / small:.1f}×"
        print(f"| {name} | {1e3 * usual:.1f} ms | {small:.1f} MB | {growth} |")


if __name__ == "__main__":
    loops.main()
    print()
    columns = population_years()
    beside_the_plain_way(columns)
    with tempfile.TemporaryDirectory() as scratch:
        at_ten_times_the_size(columns, scratch)
