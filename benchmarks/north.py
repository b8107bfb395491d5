"""Langostino north 2018, loaded from IFOP's files."""

import tempfile
from pathlib import Path

from timing import reference_data

from assess.assessment.inputs.observations import Observations
from assess.workflow.catalogue.edition import Edition
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import observations_for
from assess.workflow.verbs.data.ingest import Request, ingest
from assess.workflow.workspace import Workspace


def load_north() -> tuple[Edition, Observations]:
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder))
        ingest(workspace, [reference_data() / "admb/langostino_uan_2018/input"], Request("langostino_uan", 2018))
        subject = EditionInputs.read(workspace, "langostino_uan", 2018)
    return subject.edition, observations_for(subject.edition, 2018, subject.data.datasets)
