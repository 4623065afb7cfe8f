"""One real population: its schedules, and what was assumed in reading them."""

from dataclasses import dataclass

from ..schedules import AgeStructure, LifeTable, Schedules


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

    def __repr__(self) -> str:
        label = self.name if self.year is None else f"{self.name} {self.year}"
        size = f"{self.age_structure.total:,.0f} females" if self.age_structure else "rates only"
        e0 = self.life_table.life_expectancy(self.life_table.first_age)
        return f"Population({label}: {size}, e0 {e0:.2f}, TFR {self.fertility.tfr:.3f})"
