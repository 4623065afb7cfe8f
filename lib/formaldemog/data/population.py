"""One real population: its schedules, and what was assumed in reading them."""

from dataclasses import dataclass

from ..models.momentum import momentum
from ..models.remaining_years import RemainingYears
from ..models.stable import Stable
from ..schedules import AgeStructure, InputError, LifeTable, Schedules


@dataclass(frozen=True, kw_only=True, repr=False)
class Population(Schedules):
    """Women's schedules with a name and a year, and men's where the data has them.

    `notes` says, in sentences, where the figures come from and what was assumed.
    """

    name: str = "Unnamed population"
    year: int | None = None
    male_life_table: LifeTable | None = None
    male_age_structure: AgeStructure | None = None
    notes: tuple[str, ...] = ()

    def summary(self) -> dict[str, float | None]:
        """The main measures, all for females. One that the data cannot give is None.

        `support_ratio` is those aged 15 to 64 over those aged 65 or more, `momentum` is Preston
        and Guillot's, and `remaining_years_rate` is Riffe's intrinsic rate.
        """
        stable, people = Stable(self), self.age_structure
        renews, counted = stable.nrr > 0, people is not None
        return {
            "population": people.total if people else None,
            "e0": float(self.life_table.life_expectancy()),
            "tfr": self.fertility.tfr,
            "nrr": stable.nrr,
            "replacement_tfr": stable.replacement_tfr if renews else None,
            "intrinsic_rate": stable.intrinsic_rate if renews else None,
            "generation_length": stable.generation_length if renews else None,
            "momentum": momentum(self) if renews and counted else None,
            "support_ratio": _support_ratio(people) if people else None,
            "remaining_years_rate": _remaining_years_rate(self),
        }

    def __repr__(self) -> str:
        label = self.name if self.year is None else f"{self.name} {self.year}"
        size = f"{self.age_structure.total:,.0f} females" if self.age_structure else "rates only"
        e0 = self.life_table.life_expectancy(self.life_table.first_age)
        return f"Population({label}: {size}, e0 {e0:.2f}, TFR {self.fertility.tfr:.3f})"


def _support_ratio(people: AgeStructure) -> float | None:
    # None also where the open group starts below 65, and so hides the old.
    old = people.counts[65:].sum()
    return float(people.counts[15:65].sum() / old) if old else None


def _remaining_years_rate(schedules: Schedules) -> float | None:
    try:
        return RemainingYears(schedules).intrinsic_rate
    except InputError:  # No age structure, no mothers, or an open group that hardly dies.
        return None
