"""A model for data that came without controls: their sexes, indices and gears, with what biology their layout read."""

import numpy as np
import polars as pl

from assess.readers.admb.inputs import AdmbInputs
from assess.workflow.loading.controls.shared import FROM_DATA, Settings, with_prior

_USUAL_AGES = 10
_USUAL_LENGTHS_MM = np.array([100.0, 500.0])
_SURVEY_PRIOR_SD = 0.5
# No data can be trusted to tell these.
BIOLOGY = ("asymptotic_length_mm", "growth_rate", "natural_mortality")


def outline(inputs: AdmbInputs) -> Settings:
    indices, lengths = inputs.datasets["abundance_indices"], inputs.datasets["length_compositions"]
    ages = max(inputs.ages or _USUAL_AGES, 2)
    seen = lengths.filter(pl.col("frequency") > 0)["length_mm"].to_numpy()
    smallest, largest = np.quantile(seen if seen.size else _USUAL_LENGTHS_MM, [0.1, 0.99])
    life = {
        "asymptotic_length_mm": round(float(largest), 3),
        "growth_rate": round(2 / ages, 3),
        "first_age_length_mm": {"start": round(float(min(smallest, largest / 2)), 3)},
        "length_cv": {"start": 0.1},
        "natural_mortality": round(3 / ages, 3),
    }
    curve = {"age_50": {"start": round(max(ages / 3, 1), 1)}, "width": {"start": 1.0}}
    kinds = dict(indices.select("series", "kind").unique(maintain_order=True).rows())
    gears = ["fleet", *(name for name, kind in kinds.items() if kind == "survey")]
    sampled = {"fleet", *lengths["source"]}
    model = {
        "ages": ages,
        "spawning_timing": 0.5,
        "life_history": dict.fromkeys(inputs.sexes, life),
        "recruitment": {"unfished_millions": FROM_DATA},
        "selectivity": {
            gear: {"form": "logistic", **dict.fromkeys(inputs.sexes, curve)} if gear in sampled else {"form": "flat"}
            for gear in gears
        },
        "indices": {
            name: {
                "selectivity": name if kind == "survey" else "fleet",
                "timing": 0.5,
                "catchability": with_prior(1.0, _SURVEY_PRIOR_SD) if kind == "survey" else FROM_DATA,
            }
            for name, kind in kinds.items()
        },
    }
    return {"model": model, "data": _lacking_weights(inputs)}


def _lacking_weights(inputs: AdmbInputs) -> Settings:
    """The example's CVs and sample sizes, for the series that bring none."""

    def lacking(dataset: str, column: str) -> pl.DataFrame:
        return inputs.datasets[dataset].filter(pl.col(column).is_null())

    defaults = {
        "landings_cv": lacking("landings", "cv").height and 0.05,
        "female_share_cv": lacking("sex_ratios", "cv").height and 0.05,
        "index_cv": dict.fromkeys(lacking("abundance_indices", "cv").drop_nulls("value")["series"], 0.2),
        "sample_size": dict.fromkeys(lacking("length_compositions", "sample_size")["source"], 50),
    }
    return {name: value for name, value in defaults.items() if value}
