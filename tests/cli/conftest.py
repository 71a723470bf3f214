import shutil

import pytest

from commands import run


@pytest.fixture(scope="session")
def initialised(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    run("init", folder)
    return folder


@pytest.fixture(autouse=True)
def example_folder(initialised, tmp_path, monkeypatch):
    """Each test of the command runs in a fresh copy of what `quayquake init` writes."""
    shutil.copytree(initialised, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
