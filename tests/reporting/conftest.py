import pytest
from helpers import SIMULATED, Folder
from simulation import simulate, write_admb

from assess.workflow.catalogue.texts import read_narrative
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.runs.make import fitted_run
from assess.workflow.workspace import Workspace


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("wording"))
    folder.run("ingest", write_admb(simulate(), folder.path / "input"), *SIMULATED)
    subject = EditionInputs.read(Workspace(folder.path), "langostino_uan", 2031)
    return fitted_run(subject), read_narrative(subject.stock, 2031, subject.edition)
