"""The examples of the manual run as they are printed."""

import re
import shlex
import warnings
from pathlib import Path

import pytest

import quayquake as qq
from commands import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    """Each fenced block, after enough blank lines that a traceback gives its line in the page."""
    text = page.read_text(encoding="utf-8")
    for match in re.finditer(rf"^```{language}\n(.*?)^```$", text, re.DOTALL | re.MULTILINE):
        yield "\n" * text.count("\n", 0, match.start(1)) + match[1]


def commands(page):
    """The arguments of each line of the shell blocks that starts with `quayquake`."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("quayquake ")]


@pytest.fixture
def example_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("init", ".")


@pytest.mark.usefixtures("example_folder")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(blocks(page, "python"))], ids=lambda page: page.name
)
def test_the_python_blocks_of_a_page_run_in_order(page):
    names = {"__name__": "__main__"}
    with warnings.catch_warnings():
        # An example may show a result outside a method's range.
        warnings.simplefilter("ignore", qq.RangeWarning)
        for block in blocks(page, "python"):
            exec(compile(block, str(page), "exec"), names)


@pytest.mark.usefixtures("example_folder")
@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_the_commands_of_a_page_run_in_order(page):
    for args in commands(page):
        run(*args)
