import pytest
from support import python


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export") / "run[2]"  # which a pattern would misread
    python("-m", "fockext", "export-c", folder)
    return folder
