"""One real population: its schedules, and what was assumed in reading them."""

from __future__ import annotations

from dataclasses import dataclass

from ..models.momentum import momentum
from ..models.remaining_years import RemainingYears
from ..models.stable import Stable
from ..schedules import AgeStructure, InputError, LifeTable, Mortality, Schedules
from ..schedules.inputs import of_kind

_RATIO_NOTE = "The children counted imply"
# A gap of this size moves the NRR by 1.5 %.
_RATIO_GAP = 0.03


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

    def __post_init__(self) -> None:
        super().__post_init__()
        women, men = self.age_structure, self.male_age_structure
        if men is not None:
            of_kind(men, AgeStructure, "male_age_structure", "an AgeStructure")
        if self.male_life_table is not None:
            of_kind(self.male_life_table, Mortality, "male_life_table", "a life table")
        if women and men:
            # Made anew, since a copy of a population may have another ratio.
            notes = [note for note in self.notes if not note.startswith(_RATIO_NOTE)]
            implied = implied_sex_ratio(women, men, self.life_table, self.male_life_table)
            notes += sex_ratio_notes(implied, self.sex_ratio_at_birth)
            object.__setattr__(self, "notes", tuple(notes))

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
            "support_ratio": _support_ratio(people, self.life_table) if people else None,
            "remaining_years_rate": _remaining_years_rate(self),
        }

    def __repr__(self) -> str:
        label = self.name if self.year is None else f"{self.name} {self.year}"
        size = f"{self.age_structure.total:,.0f} females" if self.age_structure else "rates only"
        first = self.life_table.first_age
        expectancy = f"e{first:g} {self.life_table.life_expectancy(first):.2f}"
        return f"Population({label}: {size}, {expectancy}, TFR {self.fertility.tfr:.3f})"


def implied_sex_ratio(
    women: AgeStructure, men: AgeStructure, female: Mortality, male: Mortality | None
) -> float | None:
    """Boys born for each girl, from the children under 5, or under 15 if groups are that wide."""
    ends = sorted(int(age) for age in set(women.starts) & set(men.starts) if 5 <= age <= 15)
    male = male or female
    if not ends or female.first_age or male.first_age:
        return None
    girls = women.counts[: ends[0]].sum() * male.person_years([0, ends[0]])[0]
    boys = men.counts[: ends[0]].sum() * female.person_years([0, ends[0]])[0]
    return float(boys / girls) if girls else None


def sex_ratio_notes(implied: float | None, used: float) -> list[str]:
    """A sentence if the two ratios are far apart, and else none."""
    if implied is None or abs(implied - used) <= _RATIO_GAP:
        return []
    error = (1 + implied) / (1 + used) - 1
    return [
        f"{_RATIO_NOTE} a sex ratio at birth of {implied:.2f}, where {used:g} is used. If they are "
        f"right, the NRR is {100 * abs(error):.0f} % too {'high' if error > 0 else 'low'}: "
        f"give sex_ratio_at_birth={implied:.2f} to use theirs."
    ]


def _support_ratio(people: AgeStructure, mortality: Mortality) -> float | None:
    # An open group that starts below 65 is spread as a projection spreads it.
    counts = people.counts if people.ages[-1] >= 65 else people.single_years(mortality)
    old = counts[65:].sum()
    return float(counts[15:65].sum() / old) if old else None


def _remaining_years_rate(schedules: Schedules) -> float | None:
    try:
        return RemainingYears(schedules).intrinsic_rate
    except InputError:  # No age structure, no mothers, or an open group that hardly dies.
        return None
