"""A simulated stock with invented numbers and a known truth.

Its dynamics are plain loops that share no code with assess, and its observations have no error.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.stats import norm

from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.inputs.model_settings import ModelSettings
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.interface import Analyses
from assess.assessment.kinds.registry import kind_of

YEARS = np.arange(2016, 2031)
AGES = np.arange(1, 8)
BINS = np.arange(12.0, 56.0, 2.0)
WEIGHT = 0.0005 * BINS**3
MATURITY = 1 / (1 + np.exp(-(BINS - 28) / 3))
R0, M, SPAWNING_TIME = 100.0, 0.35, 0.6
GROWTH = {"male": (54, 0.25, 20, 0.09), "female": (48, 0.3, 19, 0.09), "combined": (50, 0.28, 19, 0.09)}
FULL_F = np.array([0.1, 0.1, 0.15, 0.25, 0.4, 0.55, 0.6, 0.5, 0.35, 0.2, 0.15, 0.15, 0.2, 0.25, 0.3])
INDICES = {"cpue": ("fleet", 0.5, 0.0003), "survey": ("survey", 0.25, 0.8), "eggs": ("survey", 0.9, 2.0)}
CURVES = {"fleet": (3.2, 1.4), "survey": (2.4, 1.6)}
ADVICE = AdviceSettings.model_validate(
    {
        "msy_spr": 0.45,
        "msy_depletion": 0.4,
        "zones": {"depleted_below": 0.5, "overexploited_below": 0.8, "underexploited_above": 1.5},
    }
)


@dataclass
class Truth:
    data: Observations
    spawning_biomass: np.ndarray
    unfished_biomass: float
    catch_at: object  # (F, whether in the last year itself) -> tonnes
    spr_at: object
    spawners_a_year_after: object


def key_of(sex):
    asymptotic, rate, first, cv = GROWTH[sex]
    mean = (asymptotic - (asymptotic - first) * np.exp(-rate * (AGES - 1)))[:, None]
    key = norm.cdf(BINS + 1, mean, cv * mean) - norm.cdf(BINS - 1, mean, cv * mean)
    return key / key.sum(axis=1, keepdims=True)


def selected(gear, shift=0.0):
    half, width = CURVES[gear]
    return 1 / (1 + 19 ** (-(AGES - half - shift) / width))


def equilibrium(mortality):
    numbers = np.ones(len(AGES))
    for age in range(1, len(AGES)):
        numbers[age] = numbers[age - 1] * np.exp(-mortality[age - 1])
    numbers[-1] /= 1 - np.exp(-mortality[-1])
    return numbers


def simulate(sexes=("male", "female"), indices=("cpue", "survey"), steepness=1.0, change_in=None, recruitment=None):
    """From `change_in`, the fleet selects older animals and the survey's catchability doubles."""
    changed = (change_in or 9999) <= YEARS
    recruitment = np.ones(len(YEARS)) if recruitment is None else recruitment
    selectivity = {
        "fleet": np.array([selected("fleet", 0.6 * after) for after in changed]),
        "survey": np.array([selected("survey")] * len(YEARS)),
    }
    fishing = FULL_F[:, None] * selectivity["fleet"]
    total = fishing + M
    output = key_of(sexes[-1]) @ (WEIGHT * MATURITY)

    def spawners(numbers, mortality):
        return (numbers * np.exp(-SPAWNING_TIME * mortality) * output).sum(axis=-1)

    def per_recruit(full):
        mortality = M + full * selectivity["fleet"][-1]
        return spawners(equilibrium(mortality), mortality)

    unfished = R0 * per_recruit(0)
    alpha, beta = 4 * steepness * R0 / (5 * steepness - 1), (1 - steepness) * unfished / (5 * steepness - 1)
    # Both sexes have the same numbers, and differ in size. The last row is the year after the data.
    numbers = np.zeros((len(YEARS) + 1, len(AGES)))
    numbers[0] = R0 * equilibrium(total[0])
    for year in range(len(YEARS)):
        survivors, parents = numbers[year] * np.exp(-total[year]), spawners(numbers[year], total[year])
        numbers[year + 1] = [recruitment[year] * alpha * parents / (beta + parents), *survivors[:-1]]
        numbers[year + 1, -1] += survivors[-1]
    weight = sum(key_of(sex) @ WEIGHT for sex in sexes)

    def catch_at(full, in_last_year=False):
        by_age = full * selectivity["fleet"][-1]
        return (numbers[-1 - in_last_year] * by_age / (by_age + M) * (1 - np.exp(-by_age - M))) @ weight

    def spawners_a_year_after(full):
        """With that F in the year after the data, and in the next."""
        mortality = M + full * selectivity["fleet"][-1]
        survivors, parents = numbers[-1] * np.exp(-mortality), spawners(numbers[-1], mortality)
        later = np.array([alpha * parents / (beta + parents), *survivors[:-2], survivors[-2] + survivors[-1]])
        return spawners(later, mortality)

    sampled = {"fleet": numbers[:-1] * fishing / total * (1 - np.exp(-total))}
    series = []
    for name in indices:
        gear, timing, catchability = INDICES[name]
        sampled[name] = numbers[:-1] * np.exp(-timing * total) * selectivity[gear]
        value = catchability * np.where(changed & (name == "survey"), 2, 1) * (sampled[name] @ weight)
        series.append(pl.DataFrame({"series": name, "year": YEARS, "value": value, "cv": 0.1}))
    grid = {"year": np.repeat(YEARS, len(BINS)), "length_mm": np.tile(BINS, len(YEARS)), "sample_size": 200.0}
    data = Observations(
        landings=pl.DataFrame({"year": YEARS, "tonnes": sampled["fleet"] @ weight, "cv": 0.05}),
        indices=pl.concat(series),
        sex_ratios=pl.DataFrame({"year": YEARS, "female_share": 0.5, "cv": 0.05}).head(99 * (len(sexes) - 1)),
        lengths=pl.concat(
            pl.DataFrame({"source": source, "sex": sex, "frequency": (sampled[source] @ key_of(sex)).ravel(), **grid})
            for source in ("fleet", "survey")
            for sex in sexes
        ),
        biology=pl.concat(
            pl.DataFrame({"sex": sex, "length_mm": BINS, "weight_g": WEIGHT, "maturity": MATURITY}) for sex in sexes
        ),
    )
    spawning = spawners(numbers[:-1], total)
    return Truth(
        data, spawning, unfished, catch_at, lambda full: per_recruit(full) / per_recruit(0), spawners_a_year_after
    )


def settings_for(sexes=("male", "female"), indices=("cpue", "survey"), steepness=1.0, change_in=None):
    """The simulation's structure, as a table to edit, with starts well away from the truth."""
    changes = [change_in] if change_in else []

    def curves():
        return {sex: {"age_50": {"start": 4}, "width": {"start": 2}} for sex in sexes}

    return {
        "ages": len(AGES),
        "spawning_timing": SPAWNING_TIME,
        "life_history": {
            sex: {
                "asymptotic_length_mm": GROWTH[sex][0],
                "growth_rate": GROWTH[sex][1],
                "first_age_length_mm": {"start": 18},
                "length_cv": {"start": 0.12},
                "natural_mortality": M,
            }
            for sex in sexes
        },
        "recruitment": {"unfished_millions": {"start": 300}, "steepness": steepness},
        "selectivity": {
            "fleet": {"form": "logistic", "changes": changes, **curves()},
            "survey": {"form": "logistic", **curves()},
        },
        "indices": {
            name: {
                "selectivity": INDICES[name][0],
                "timing": INDICES[name][1],
                "catchability": {"start": INDICES[name][2] / 2},
                "catchability_changes": changes if name == "survey" else [],
            }
            for name in indices
        },
    }


def model_of(settings):
    return ModelSettings.model_validate(settings)


CONTROLS = """\
# Controles de un ejemplo simulado, con números inventados
0.5 0.4 0.2
0.6 0.5 0.25  # desove, CPUE, crucero
54 0.25 20 0.09 0.35
48 0.3 19 0.09 0.35
0.1 0.1 0.15 0.2 0.1
1
0.8 0.5
4 2
4.1 2
3 2
3.1 2
1 2016  # bloques
1 2016
1 2016
2 2016 2024
3 5
6 6
4 5 -4
3
2 2
-6
6
3
0.35 0.45 0.5
10
1
1
"""


def write_admb(truth, folder):
    """The files in IFOP's layout, encoding and line ends. The first survey and the second fleet row are missing."""
    data = truth.data
    cpue, survey = (data.indices.filter(series=name)["value"].to_numpy().copy() for name in ("cpue", "survey"))
    survey[0] = 0
    yearly = [
        [year, tonnes, cpue[row], survey[row], 0.5, 0.05, 0.1, 0.2, 0.04, 200, 190, 180, 170]
        for row, (year, tonnes) in enumerate(data.landings.select("year", "tonnes").rows())
    ]
    blocks = {"años, edades y tallas": [[len(YEARS)], [len(AGES)], [len(BINS)]], "series": yearly}
    blocks |= {"edades": [AGES], "tallas": [BINS]}
    for (source, sex), rows in data.lengths.group_by("source", "sex", maintain_order=True):
        table = rows["frequency"].to_numpy().reshape(len(YEARS), -1)
        table = (table / table.sum(axis=1, keepdims=True)).round(5)
        table[1] *= source != "fleet"
        blocks[f"{source} {sex}"] = table
    blocks |= {"madurez": [MATURITY], "peso machos": [WEIGHT], "peso hembras": [WEIGHT]}
    text = "".join(
        f"# {title}\n" + "".join("\t".join(f"{value:.6g}" for value in row) + "\n" for row in rows)
        for title, rows in blocks.items()
    )
    folder.mkdir(parents=True)
    for name, content in (("sim.dat", text), ("sim.ctl", CONTROLS)):
        (folder / name).write_bytes(content.replace("\n", "\r\n").encode("latin-1"))
    return folder


def assess_stock(data, model, advice, fitting, year, **others):
    return kind_of(model).assess(data, Analyses(year, fitting, advice, **others))
