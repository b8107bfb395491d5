"""Time and accuracy of the fits inside the closed loop, beside plain SciPy from the same warm start."""

import time
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

import numpy as np
from scipy.optimize import Bounds, minimize
from threadpoolctl import threadpool_limits
from timing import ASSESS, measure, reference_data

from assess.assessment.fitting.optimiser import SAME_OPTIMUM, find_optimum
from assess.assessment.fitting.warm import WarmStart
from assess.assessment.mse.assessor import Advice, Assessor
from assess.assessment.mse.design import Design, condition
from assess.assessment.mse.loop import Laboratory
from assess.assessment.mse.record import Record
from assess.assessment.mse.settings import Ramp
from assess.workflow.inputs.mse_design import MseRequest, read_study
from assess.workflow.workspace import Workspace

CHECKED_ONE_IN = 41
advise = Assessor.advise
times, gradients, peer_times, gaps, errors = [], [], [], [], []


def measured(self: Assessor, record: Record, previous: WarmStart, rule: Ramp, years_ahead: int) -> Advice | None:
    began = time.perf_counter()
    advice = advise(self, record, previous, rule, years_ahead)
    times.append(time.perf_counter() - began)
    objective = self.objective
    value, gradient = objective(advice.fit.point)
    gradients.append(np.abs(gradient[~objective.held(advice.fit.point, gradient)]).max())
    if len(times) % CHECKED_ONE_IN == 0:
        start, options = previous.suited_to(objective.parameters).point, {"ftol": 1e-15, "gtol": 1e-4, "maxcor": 30}
        began = time.perf_counter()
        minimize(
            objective,
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(objective.lower, objective.upper),
            options=options,
        )
        peer_times.append(time.perf_counter() - began)
        cold = find_optimum(objective, study.assessed.fitting.model_copy(update={"starts": 3}))
        gaps.append(value - cold.value)
        best = advise(self, record, WarmStart(advice.fit.keys, cold.point, cold.hessian), rule, years_ahead)
        errors.append(abs(advice.cba_t / best.cba_t - 1) if gaps[-1] > SAME_OPTIMUM else 0.0)
    return advice


with TemporaryDirectory() as folder, threadpool_limits(1):
    inputs = reference_data() / "admb/sardina_austral_2022/input"
    measure([*ASSESS, "ingest", str(inputs), "--stock", "sardina_austral", "--year", "2022"], folder)
    workspace = Workspace(Path(folder))
    with workspace.reading() as connection:
        study = read_study(connection, workspace.catalogue.stock("sardina_austral"), MseRequest(simulations=7))
    laboratory = Laboratory(Design.of("", study.settings, study.assessed))
    Assessor.advise = measured
    for number, (name, model) in enumerate(study.models.items(), 1):
        conditioned, points, _ = condition(name, model, study.settings, study.assessed)
        laboratory.simulate(conditioned, number, points[number - 1])

print(f"{len(times)} fits with their advice: mean {1e3 * mean(times):.1f} ms, median {1e3 * median(times):.1f} ms")
print(f"Largest projected gradient: {max(gradients):.1e}")
print(f"peer, plain L-BFGS-B from the same start: mean {1e3 * mean(peer_times):.0f} ms")
print(f"A cold search finds a better optimum in {sum(gap > SAME_OPTIMUM for gap in gaps)} of {len(gaps)} fits:")
print(f"at most {max(gaps):.3f} lower, with a CBA at most {100 * max(errors):.1f} % away")
