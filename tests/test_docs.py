"""The examples in the README and the manual run as written."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import srgm_plugins as srgm

ROOT = Path(__file__).parents[1]
# scripts/test-old-manual sets this to a folder that holds an earlier release's manual.
MANUAL = Path(os.environ.get("SRGM_MANUAL", ROOT))
PAGES = [MANUAL / "README.md", *sorted((MANUAL / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.M | re.S)
# A block that starts with a comment such as "# model.py" is that file.
FILE_NAME = re.compile(r"# (\S+\.(?:py|toml|csv))\n")


def blocks(page):
    return BLOCK.findall(page.read_text("utf-8"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(MANUAL)))
def test_a_pages_examples_run_and_its_links_lead_somewhere(page, tmp_path, cli):
    script, commands = [], []
    for language, text in blocks(page):
        if name := FILE_NAME.match(text):
            (tmp_path / name[1]).write_text(text, "utf-8")
        elif language == "python":
            script.append(text)
        elif language == "console":
            commands += re.findall(r"^\$ srgm (?!verify)(.*)", text.replace("\\\n", ""), re.M)
    if script:
        (tmp_path / "page.py").write_text("\n".join(script), "utf-8")
        environment = {**os.environ, "PYTHONUTF8": "1"}
        run = subprocess.run([sys.executable, "page.py"], capture_output=True, env=environment)
        assert run.returncode == 0, run.stderr.decode()
    rows = [f"{day:02}/Mar/24 3:15 PM,Bug,Fixed,{'ab'[day % 2]}" for day in DAYS]
    Path("jira.csv").write_text("Created,Issue Type,Resolution,Component\n" + "\n".join(rows))
    shutil.copy(ROOT / "srgm_plugins" / "_examples" / "tracker.csv", "bugs.csv")
    for command in commands:
        cli(command)
    for link in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / link).exists(), link


DAYS = [1, 1, 2, 2, 3, 4, 4, 5, 5, 6, 7, 8, 8, 11, 12, 14, 15, 19, 22, 27]


def test_the_readme_shows_what_the_command_prints(cli):
    shown = next(text for language, text in blocks(PAGES[0]) if language == "text")
    typed = next(text for language, text in blocks(PAGES[0]) if language == "sh")
    line = typed.replace("\\\n", "").partition("/srgm ")[2]
    printed = "\n\n".join(cli(line).stdout.split("\n\n")[:2]) + "\n"
    number = re.compile(r"\d[\d,]*(?:\.\d+)?")
    assert number.split(printed) == number.split(shown)
    # The figures are rounded to two digits, and another processor may round the other way.
    ours, theirs = (
        [float(n.replace(",", "")) for n in number.findall(t)] for t in (printed, shown)
    )
    assert ours == pytest.approx(theirs, rel=0.1)


def test_every_model_is_in_the_reference():
    page = (ROOT / "docs" / "models.md").read_text("utf-8")
    for info in map(srgm.describe, srgm.models()):
        assert f"| `{info.name}` | {info.formula.removeprefix('m(t) = ')} |" in page
