"""The examples of the manual run as they are printed, and its lists are complete."""

import re
import runpy
import shlex
import warnings
from pathlib import Path

import pytest
from typer.main import get_command

import quayquake as qq
from commands import run
from quayquake.cli.app import app

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
READMES = sorted(ROOT.glob("README*.md"))
PAGES = [*READMES, *sorted(DOCS.rglob("*.md"))]
NUMBER = re.compile(r"-?\d+(\.\d+)?")


def read(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    """Each fenced block, after enough blank lines that a traceback gives its line in the page."""
    text = read(page)
    for match in re.finditer(rf"^```(?:{language})\n(.*?)^```$", text, re.DOTALL | re.MULTILINE):
        yield "\n" * text.count("\n", 0, match.start(1)) + match[1]


def commands(page):
    """The arguments of each `quayquake` command, and what it prints if the page shows that."""
    for block in blocks(page, "sh|console"):
        lines = block.replace("\\\n", "").strip().splitlines()
        if lines[0].startswith("$ quayquake "):
            yield shlex.split(lines[0])[2:], "\n".join(lines[1:])
        for line in lines:
            if line.startswith("quayquake "):
                yield shlex.split(line, comments=True)[1:], None


def words(text):
    """Those of a printed table, without its rules."""
    return [
        float(word) if NUMBER.fullmatch(word) else word for word in text.split() if word.strip("-")
    ]


def near(word, sampled):
    if not NUMBER.fullmatch(word):
        return word
    last_digit = 10.0 ** -len(word.partition(".")[2])
    return pytest.approx(float(word), rel=0.1 * sampled, abs=(5 if sampled else 1.01) * last_digit)


def each_page(pages):
    return pytest.mark.parametrize("page", list(pages), ids=lambda page: page.name)


@pytest.fixture
def example_folder(page, tmp_path, monkeypatch):
    """The files of `init`, and those that the page prints under their names."""
    monkeypatch.chdir(tmp_path)
    run("init", ".")
    for block in blocks(page, "toml|csv"):
        if named := re.match(r"\s*# ([\w-]+\.(?:toml|csv))\n", block):
            assert read(page).count(named[1]) > 1, f"no example uses {named[1]}"
            Path(named[1]).write_text(block.lstrip(), encoding="utf-8")


@pytest.mark.usefixtures("example_folder")
@each_page(page for page in PAGES if any(blocks(page, "python")))
def test_the_python_blocks_of_a_page_run_in_order(page):
    names = {"__name__": "__main__"}
    with warnings.catch_warnings():
        # An example may show a result outside a method's range.
        warnings.simplefilter("ignore", qq.RangeWarning)
        for block in blocks(page, "python"):
            exec(compile(block, str(page), "exec"), names)


@pytest.mark.usefixtures("example_folder")
@each_page(page for page in PAGES if any(commands(page)))
def test_the_commands_of_a_page_run_in_order(page):
    for args, shown in commands(page):
        printed = run(*args).out
        if shown is not None:
            # Another release of SciPy may draw other samples.
            sampled = "probability" in shown
            assert words(printed) == [
                near(word, sampled) for word in shown.split() if word.strip("-")
            ]


def test_examples_import_only_public_names():
    code = "".join(block for page in PAGES for block in blocks(page, "python"))
    assert not re.findall(r"(?:from|import) quayquake\.(?:_|\w+\.)\S*|\bqq\._(?!_)\w+", code)
    used = re.findall(r"\b(?:qq|quayquake)\.([a-z]+)(?:\.| import )(\w+)", code)
    assert used
    assert not [pair for pair in used if pair[1] not in getattr(qq, pair[0]).__all__]


def test_the_reference_is_that_of_the_public_names():
    text = runpy.run_path(str(DOCS / "scripts" / "reference.py"))["text"]()
    assert not [name for name in qq.__all__ if f"**`qq.{name}`**" not in text]
    assert read(DOCS / "reference.md") == text, "run: python docs/scripts/reference.py"


def test_the_page_of_commands_lists_every_one():
    names = []
    for name, command in get_command(app).commands.items():
        names += [f"{name} {sub}" for sub in getattr(command, "commands", ())] or [name]
    page = read(DOCS / "command.md")
    assert not [name for name in names if not re.search(rf"^\| `{name}[ `]", page, re.MULTILINE)]


@each_page([ROOT / "README.md", DOCS / "index.md"])
def test_the_contents_lead_to_every_page(page):
    linked = set(re.findall(r"\((?:docs/)?([\w-]+\.md)", read(page)))
    assert {other.name for other in DOCS.glob("*.md")} - linked <= {"index.md"}


@each_page(READMES)
def test_the_links_of_a_readme_lead_to_files(page):
    """`make docs` checks those of the other pages."""
    targets = re.findall(r"]\((?!https?:)([^)#]+)", read(page))
    assert not [target for target in targets if not (ROOT / target).exists()]
