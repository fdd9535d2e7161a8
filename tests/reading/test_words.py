"""A language is one file of words, and a role's headers are one list in it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import srgm_plugins
from srgm_plugins._reading.role_table import Role
from srgm_plugins._words import FOLDER, MODEL, Vocabulary, section

# A made-up language with no spaces, so that the test holds whichever real ones are added.
RUNES = """
spaces = false
[headers]
defects = 'ᚠᚢ'
running = 'ᚦᚨᚱ'
later = 'ᚷᚹ'
date = 'ᚺ'
[units]
hours = 'ᛁᛃ'
[cells]
total = 'ᛏᛒ'
[roles]
ignore = 'ᛗᛚ'
"""
SCRIPT = """
import io, srgm_plugins as srgm
def read(text):
    return srgm.readings(io.BytesIO(text.encode()))[0]
found = read("End (ᛁᛃ),ᚦᚨᚱᚠᚢ,ᛗᛚ\\n8,5,a\\n16,7,b\\n24,8,c\\nᛏᛒ,8,\\n")
assert (found.data.counts.tolist(), found.data.unit) == ([5, 2, 1], "hours"), found
assert found.options["use"]["ᛗᛚ"] == "ignore", found
try:
    read("ᚷᚹᚺ\\n2024-01-02\\n2024-01-05\\n2024-02-01\\n")
except srgm.DataError as error:
    print(error.cause.split(" are ")[1])
"""


def test_one_more_file_teaches_the_guesses_and_the_guards_a_language(tmp_path):
    package = Path(srgm_plugins.__file__).parent
    shutil.copytree(package, tmp_path / package.name)
    (tmp_path / package.name / FOLDER.name / "runes.toml").write_text(RUNES, encoding="utf-8")
    (tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    command = [sys.executable, tmp_path / "script.py"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.stdout.startswith("not when each defect was found"), done.stderr


def vocabulary(folder, language):
    shutil.copy(FOLDER / MODEL, folder)
    (folder / "runes.toml").write_text(language, encoding="utf-8")
    return Vocabulary(folder)


def test_letters_without_spaces_are_split_into_the_longest_words(tmp_path):
    known = vocabulary(tmp_path, "spaces = false\n[headers]\ndate = 'ᚠ, ᚠᚢ'\nfound = 'ᚦ'")
    assert list(known.split("ᚠᚢᚦᛁᛃᚠid")) == ["ᚠᚢ", "ᚦ", "ᛁᛃ", "ᚠ", "id"]


def test_a_misspelled_list_is_refused(tmp_path):
    with pytest.raises(ValueError, match=r"runes\.toml has the list headers\.fuond"):
        vocabulary(tmp_path, "[headers]\nfuond = 'ᚠ'")


def test_no_word_means_two_things_where_it_is_looked_up():
    for name in "says", "units", "months", "roles":
        entries = [entry for listed in section(name).values() for entry in listed]
        assert len(entries) == len(set(entries)), name


def test_the_roles_that_the_tables_name_exist():
    named = {*section("roles")}
    for role in Role:
        named |= {role.about.needs, role.about.total_of}
    assert named - {None} <= set(Role)
