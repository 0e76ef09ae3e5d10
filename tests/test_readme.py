"""The examples in the README and the user's pages run as they are written, and their links lead somewhere."""

import re
import shlex
import shutil
from inspect import signature
from pathlib import Path

import pytest
import typer

import distbb
from distbb.cli.app import app, run

ROOT = Path(__file__).parents[1]
README, COMMAND_LINE, LIBRARY = ROOT / "README.md", ROOT / "docs/command-line.md", ROOT / "docs/library.md"
SITES, GLOBE = ROOT / "docs/sites.md", ROOT / "docs/globe.md"
AREAS, METRICS = ROOT / "docs/areas.md", ROOT / "docs/metrics.md"
INTERNALS = ROOT / "docs/internals/README.md"
PAGES = [README, *sorted(ROOT.glob("docs/**/*.md"))]


@pytest.fixture(autouse=True)
def beside_the_docs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RAY_ADDRESS", raising=False)


def code_in(page, language):
    blocks = re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    assert blocks
    return "".join(blocks)


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [README, COMMAND_LINE, AREAS, SITES, GLOBE, METRICS], ids=name_of)
def test_the_commands_succeed(page):
    lines = [shlex.split(line, comments=True) for line in code_in(page, "sh").splitlines()]
    commands = [words[1:] for words in lines if words[0] == "distbb"]
    assert commands
    assert [words for words in commands if run(words) != 0] == []


@pytest.mark.parametrize("page", [README, LIBRARY, SITES, GLOBE, METRICS], ids=name_of)
def test_the_python_proves_its_result(page):
    names = {}
    exec(code_in(page, "python"), names)
    assert names["result"].status == "optimal"
    assert distbb.verify(names["points"], names["result"])


def test_the_python_covers_its_area():
    names = {}
    exec(code_in(AREAS, "python"), names)
    assert (names["result"].gap <= 1e-3, names["found"].status) == (True, "optimal")
    assert distbb.verify(names["field"], names["result"])


def test_the_summary_shown_is_the_one_printed(capsys):
    run(["solve", "docs/towns.csv", "-k", "6", "--workers", "1"])
    status, objective, *_ = capsys.readouterr().out.splitlines()
    assert f"{status}\n{objective[:-3]}" in code_in(COMMAND_LINE, "text")


@pytest.mark.parametrize("command", ["solve", "fewest", "verify"])
def test_every_flag_is_documented(command):
    options = typer.main.get_command(app).commands[command].params
    flags = {flag for option in options for flag in option.opts if flag.startswith("-")}
    assert flags
    assert flags <= set(re.findall(r"`(-[\w-]+)", COMMAND_LINE.read_text()))


def test_every_export_and_argument_is_documented():
    arguments = [*signature(distbb.solve).parameters, *signature(distbb.fewest).parameters]
    words = set(re.findall(r"\w+", LIBRARY.read_text()))
    assert {*distbb.__all__, *arguments} - words == set()


def anchors_in(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors_in(target))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
    links = re.findall(r'(?:\]\(|src=")(?!https?:)([^)"]+)', prose)
    assert [link for link in links if not leads_somewhere(page, link)] == []


@pytest.mark.parametrize(("index", "folder"), [(README, "docs"), (INTERNALS, "docs/internals")])
def test_every_page_is_listed(index, folder):
    links = [f"({page.relative_to(index.parent)})" for page in (ROOT / folder).glob("*.md") if page != index]
    assert links
    assert [link for link in links if link not in index.read_text()] == []
