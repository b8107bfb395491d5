import pytest
from helpers import NORTH, SOUTH, Folder


@pytest.fixture(scope="session")
def fitted(admb, tmp_path_factory):
    """Both units, ingested from IFOP's files and reported. Tests only read it."""
    folder = Folder(tmp_path_factory.mktemp("fitted"))
    for edition in (NORTH, SOUTH):
        folder.run("ingest", admb / f"{edition[1]}_2018/input", *edition)
        folder.run("report", *edition)
    return folder
