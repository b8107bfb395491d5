"""What the commands are measured against. Run in a working folder that has the edition's inputs."""

import sys
from pathlib import Path

from assess.workflow.catalogue.texts import read_narrative
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import observations_for
from assess.workflow.runs.diagnose import diagnosed_run
from assess.workflow.runs.options import RunOptions
from assess.workflow.workspace import Workspace


def plain_scipy(subject: EditionInputs) -> None:
    """One unscaled L-BFGS-B run on the same objective, and its Hessian. No advice and no tables."""
    from scipy.optimize import Bounds, minimize

    from assess.assessment.fitting.objective import Objective
    from assess.assessment.kinds.registry import build_model

    data = observations_for(subject.edition, subject.year, subject.data.datasets)
    model = build_model(subject.edition.model, data)
    objective = Objective(model.parameters, model.objective_terms)
    bounds, options = Bounds(objective.lower, objective.upper), {"ftol": 1e-15, "maxcor": 30}
    result = minimize(objective, model.parameters.start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    objective.hessian(result.x)


def write_html(subject: EditionInputs) -> None:
    """The finished page, for WeasyPrint's own command to turn into a PDF."""
    from assess.reporting.render import TEMPLATES, render_html
    from assess.workflow.runs.documents import report_of

    run = diagnosed_run(Workspace(Path()), subject, RunOptions(diagnostics=True))
    page = render_html(report_of(run, read_narrative(subject.stock, subject.year, subject.edition)))
    page = page.replace("<head>", f'<head><base href="{TEMPLATES.as_uri()}/">')
    Path(f"{subject.stock.key}.html").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    peer = {"scipy": plain_scipy, "html": write_html}[sys.argv[1]]
    peer(EditionInputs.read(Workspace(Path()), sys.argv[2], int(sys.argv[3])))
