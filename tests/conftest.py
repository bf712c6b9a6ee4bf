import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference():
    """The folder of other people's models with known answers, which the project does not carry."""
    folder = os.environ.get("FAULTLENS_REFERENCE")
    if not folder or not Path(folder).is_dir():
        pytest.skip("FAULTLENS_REFERENCE does not name the folder of reference models")
    return Path(folder)


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parent.parent / "examples"
