"""The probabilities of sardina austral 2014's catch options, beside those of its posterior."""

import tempfile
from pathlib import Path

import numpy as np

from assess.assessment.advice.catch_effects import outcome_of_f
from assess.assessment.diagnostics.posterior import sample_chain
from assess.assessment.diagnostics.setup import FitSetup
from assess.assessment.fitting.compiled import Compiled
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import observations_for
from assess.workflow.runs.make import fitted_run
from assess.workflow.workspace import Workspace

MORTALITIES = np.concatenate([[0], np.geomspace(0.02, 5, 40)])
THINNING = 3


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subject = EditionInputs.read(Workspace(Path(folder)), "sardina_austral", 2014)
    run, edition = fitted_run(subject), subject.edition
    advice, data = edition.advice, observations_for(edition, 2014, subject.data.datasets)
    setup = FitSetup.fitted_as(run.tables["parameters"], data, edition.model, advice, edition.fit, 2014)
    chains = [sample_chain(setup, edition.diagnostics, chain) for chain in range(1, edition.diagnostics.chains + 1)]
    points = np.vstack([chain["points"].to_numpy() for chain in chains])[::THINNING]
    at_f_msy = np.concatenate([chain["draws"][f"cba_t_{advice.msy_strategy}"] for chain in chains])
    built = setup.build()[0]
    trial, outcome = outcome_of_f(setup.advisor(built).projector)
    compiled = Compiled([built.parameters.vector, trial], [outcome])
    curves = np.array([[compiled(point, f)[0][[0, -1]] for f in MORTALITIES] for point in points])

    print(f"{len(points)} draws\n\n| Catch (t) | F over F_RMS | Overexploited | Depleted |\n|--:|--:|--:|--:|")
    gaps = []
    for row in run.tables["catch_options"].to_dicts():
        ratios = np.array([np.interp(row["catch_t"], *curve.T) for curve in curves]) / advice.msy_depletion
        posterior = {
            "above_f_msy": np.mean(at_f_msy < row["catch_t"]),
            "overexploited": np.mean(ratios < advice.zones.overexploited_below),
            "depleted": np.mean(ratios < advice.zones.depleted_below),
        }
        pairs = [(row[f"probability_{name}"], chance) for name, chance in posterior.items()]
        gaps += [abs(ours - theirs) for ours, theirs in pairs]
        print(f"| {row['catch_t']:,.0f} |", *(f"{ours:.2f} ({theirs:.2f}) |" for ours, theirs in pairs))
    print(f"\nThe posterior's are in brackets. The largest gap is {max(gaps):.3f}.")


if __name__ == "__main__":
    main()
