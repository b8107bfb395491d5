import pytest
from helpers import SIMULATED, Folder
from simulation import simulate, write_admb

from assess.workflow.assessable import Assessable
from assess.workflow.runs import fitted_run
from assess.workflow.workspace import Workspace


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("wording"))
    folder.run("ingest", write_admb(simulate(), folder.path / "input"), *SIMULATED)
    subject = Assessable.read(Workspace(folder.path), "langostino_uan", 2031)
    return fitted_run(subject), subject.stock.narrative(2031, subject.edition)
