"""Bias and coverage of the egg production method's biomass, on simulated surveys of 640 stations."""

import tempfile
from pathlib import Path

import numpy as np

from assess.assessment.eggs.assess import assess_eggs
from assess.assessment.eggs.simulate import simulate_survey
from assess.errors import Refusal
from assess.workflow.catalogue.edition import EggDefinition
from assess.workflow.verbs.indices.eggs import read_sources, simulated_data
from assess.workflow.workspace import Workspace

SURVEYS = 200


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Workspace(Path(folder)).reading() as connection:
        stock = Workspace(Path(folder)).catalogue.stock("anchoveta_centro_sur")
        definition = stock.part(EggDefinition)
        columns = read_sources(connection, stock, definition).data.surveys
    settings = definition.eggs.model_copy(update={"replicates": 0, "maps": False, "spawning_sd_h": 1.5})
    errors, covered = [], 0
    for seed in range(SURVEYS):
        survey = simulate_survey(seed)
        try:
            total = assess_eggs(simulated_data(survey, columns), settings)["egg_biomass"].row(-1, named=True)
        except Refusal as refusal:
            print(f"Survey {seed} was refused: {refusal}")
            continue
        if total["spawning_biomass_t"] is None:
            print(f"Survey {seed} gave no total.")
            continue
        errors.append(total["spawning_biomass_t"] / survey.spawning_biomass_t - 1)
        covered += total["lower_t"] <= survey.spawning_biomass_t <= total["upper_t"]
    low, median, high = 100 * np.quantile(errors, [0.25, 0.5, 0.75])
    print(
        f"{len(errors)} of {SURVEYS} gave a total. Median bias {median:+.1f} % (quartiles {low:+.1f} to {high:+.1f})."
    )
    print(f"The 95 % interval covered the truth in {covered} of {len(errors)}.")


if __name__ == "__main__":
    main()
