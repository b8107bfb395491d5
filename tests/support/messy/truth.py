"""A true table: its dimensions, and an amount for most of their combinations."""

from dataclasses import dataclass
from itertools import product

from messy import names

KINDS = {"landings": 60, "quotas": 10, "discards": 10, "surveys": 8, "lengths": 12}
# The chance that a kind has a dimension, besides the year and the species.
_OPTIONAL = {
    "landings": {"region": 0.55, "fleet": 0.55, "month": 0.35},
    "quotas": {"region": 0.4, "fleet": 0.6},
    "discards": {"fleet": 0.5},
    "surveys": {"series": 0.4},
    "lengths": {"region": 0.4, "fleet": 0.5, "month": 0.45, "sex": 0.25},
}
_MOST_VARYING = 3


@dataclass(frozen=True)
class Truth:
    kind: str
    country: str
    levels: dict  # each dimension's values; lengths are in mm
    amounts: dict  # by a value of each dimension, in the order of `levels`; in `unit`
    unit: str  # t, kg or number
    decimals: int

    @property
    def varying(self):
        return [dimension for dimension, values in self.levels.items() if len(values) > 1]

    def total(self, where):
        """The sum of the amounts whose dimensions are among those of `where`, or None if there is none."""
        keys = product(*(where.get(dimension, values) for dimension, values in self.levels.items()))
        found = [self.amounts[key] for key in keys if key in self.amounts]
        return round(sum(found), self.decimals) if found else None


def draw_truth(random):
    kind = random.choices(list(KINDS), list(KINDS.values()))[0]
    country = "AR" if random.random() < 0.2 else "CL"
    dimensions = ["year", "species", *(name for name, chance in _OPTIONAL[kind].items() if random.random() < chance)]
    always = [name for name in dimensions if name in ("month", "series", "sex")] + ["length"] * (kind == "lengths")
    always += ["year"] * (kind == "surveys")
    free = [name for name in dimensions if name not in always and (name != "species" or kind != "lengths")]
    count = random.choice([1, 2, 2, 2, _MOST_VARYING, _MOST_VARYING]) - len(always)
    varying = always + random.sample(free, max(0, min(count, len(free))))
    levels = {
        name: _levels(random, name, country, kind, name in varying)
        for name in dimensions + ["length"] * (kind == "lengths")
    }
    unit = (
        "number" if kind == "lengths" else "kg" if kind in ("landings", "discards") and random.random() < 0.2 else "t"
    )
    # Never three decimals: 1.234 could then be read in two ways.
    decimals = random.choice([0, 0, 1, 2]) if unit == "t" else 0
    gaps = random.choice([0, 0, 0.1, 0.25])
    size = 10 ** random.uniform(1.5, 4) * (100 if unit == "kg" else 10 if kind == "surveys" else 1)
    amounts = {
        key: round(1 + size * random.lognormvariate(0, 0.9), decimals)
        for place, key in enumerate(product(*levels.values()))
        if place < 2 or random.random() >= gaps
    }
    return Truth(kind, country, levels, amounts, unit, decimals)


def _levels(random, dimension, country, kind, varies):
    def some(values, most):
        chosen = random.sample(values, random.randint(2, min(most, len(values))) if varies else 1)
        return [value for value in values if value in chosen]

    match dimension:
        case "year":
            first = random.randint(2001, 2018)
            return list(range(first, first + (random.randint(2, 6) if varies else 1)))
        case "month":
            return list(range(1, random.choice([12, 12, 12, 6, 9]) + 1))
        case "length":
            first, step = random.choice([80, 100, 200]), random.choice([5, 10, 20])
            return [first + step * place for place in range(random.randint(5, 14))]
        case "species":
            groups = names.SPECIES[country]
            everything = [name for group in groups.values() for name in group]
            return some(everything, 8) if kind == "landings" else some(groups["Peces"], 3)
        case "region":
            return some(names.REGIONS[country], 5)
        case "fleet":
            return some(names.FLEETS[country], 4)
    return {"series": names.SERIES, "sex": list(names.SEXES)}[dimension]
