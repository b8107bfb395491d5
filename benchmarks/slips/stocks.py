"""The true stocks. All are invented, with life histories like those of the animals that they are named after."""

import zlib
from dataclasses import dataclass

import numpy as np

AGE, LENGTH, PRODUCTION = "age_structured", "length_structured", "age_production"
LAST_YEAR = 2023
# F in multiples of F45, at even steps from the first year to the last.
FISHING = {
    "light": (0.15, 0.3, 0.4, 0.4),
    "moderate": (0.2, 0.7, 0.9, 0.7),
    "heavy": (0.3, 1.0, 1.8, 1.9),
    "recovering": (0.4, 2.2, 1.6, 0.55),
}


@dataclass(frozen=True)
class Life:
    asymptotic_length_mm: float
    growth_rate: float
    natural_mortality: float
    first_length_mm: float
    ages: int
    maturity_age: float
    capture_age: float
    bin_mm: int
    condition: float  # grams over cubed centimetres

    def length_at(self, age: np.ndarray | float) -> np.ndarray:
        still_to_grow = self.asymptotic_length_mm - self.first_length_mm
        return self.asymptotic_length_mm - still_to_grow * np.exp(-self.growth_rate * (age - 1))


ANCHOVY = Life(190, 0.7, 0.9, 100, 5, 1.4, 1.8, 8, 0.007)
SARDINE = Life(280, 0.45, 0.6, 120, 6, 2.0, 2.3, 10, 0.009)
MACKEREL = Life(500, 0.28, 0.35, 190, 8, 2.6, 3.0, 20, 0.010)
HAKE = Life(800, 0.18, 0.28, 200, 11, 3.5, 3.8, 30, 0.007)
LING = Life(1150, 0.13, 0.18, 260, 15, 5.5, 5.5, 50, 0.004)
TOOTHFISH = Life(1500, 0.09, 0.12, 300, 20, 8.0, 7.0, 60, 0.010)
SQUAT_LOBSTER = Life(52, 0.2, 0.3, 16, 10, 3.2, 4.0, 2, 0.55)
SHRIMP = Life(40, 0.3, 0.45, 14, 8, 2.6, 3.0, 2, 0.4)


@dataclass(frozen=True)
class Stock:
    name: str
    model: str
    life: Life
    fishing: str
    year_count: int
    unfished_t: float  # spawning biomass
    knows_catchability: bool  # the survey's, from outside the assessment
    sexes: tuple[str, ...] = ("combined",)
    steepness: float = 0.8
    draw: int = 0  # another gives other recruits, errors and slipped years

    @property
    def years(self) -> np.ndarray:
        return np.arange(LAST_YEAR - self.year_count + 1, LAST_YEAR + 1)

    @property
    def recruitment_sd(self) -> float:
        return 0.25 if self.model == PRODUCTION else 0.55 if self.life.natural_mortality > 0.5 else 0.4

    def random(self, purpose: str) -> np.random.Generator:
        """Seeded by name, so that a case is the same whichever others are run."""
        return np.random.default_rng(zlib.crc32(f"{self.name}/{purpose}".encode(), self.draw))


_BOTH = ("male", "female")
STOCKS = {
    stock.name: stock
    for stock in (
        Stock("age_anchovy", AGE, ANCHOVY, "moderate", 18, 400_000, True, steepness=1),
        Stock("age_sardine", AGE, SARDINE, "heavy", 20, 250_000, False, steepness=1),
        Stock("age_mackerel", AGE, MACKEREL, "light", 15, 600_000, True),
        Stock("age_hake", AGE, HAKE, "recovering", 22, 300_000, False),
        Stock("age_ling", AGE, LING, "heavy", 20, 30_000, False),
        Stock("age_toothfish", AGE, TOOTHFISH, "light", 20, 60_000, True),
        Stock("age_lobster_sexes", AGE, SQUAT_LOBSTER, "moderate", 16, 25_000, True, _BOTH, 1),
        Stock("age_shrimp_sexes", AGE, SHRIMP, "heavy", 15, 9_000, False, _BOTH, 1),
        Stock("length_sardine", LENGTH, SARDINE, "light", 16, 150_000, True, steepness=1),
        Stock("length_shrimp", LENGTH, SHRIMP, "recovering", 20, 15_000, False, steepness=1),
        Stock("length_lobster", LENGTH, SQUAT_LOBSTER, "heavy", 22, 50_000, False, steepness=1),
        Stock("length_mackerel", LENGTH, MACKEREL, "moderate", 18, 120_000, True),
        Stock("length_hake", LENGTH, HAKE, "heavy", 17, 80_000, False),
        Stock("length_ling", LENGTH, LING, "light", 20, 20_000, True),
        Stock("production_sardine", PRODUCTION, SARDINE, "moderate", 18, 200_000, True),
        Stock("production_mackerel", PRODUCTION, MACKEREL, "heavy", 20, 90_000, False),
        Stock("production_hake", PRODUCTION, HAKE, "recovering", 25, 500_000, False),
        Stock("production_lobster", PRODUCTION, SQUAT_LOBSTER, "light", 15, 12_000, True),
        Stock("production_ling", PRODUCTION, LING, "heavy", 24, 70_000, False, steepness=0.7),
        Stock("production_toothfish", PRODUCTION, TOOTHFISH, "light", 22, 40_000, True, steepness=0.7),
    )
}
