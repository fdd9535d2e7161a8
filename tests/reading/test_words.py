"""A language is one file of words, and a role's headers are one list in it."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import srgm_plugins
from srgm_plugins._reading.role_table import Role
from srgm_plugins._reading.roles.headers import Says, says_of
from srgm_plugins._reading.words import ENGLISH, FOLDER, OTHERS, Language, section, words
from srgm_plugins._reading.words.splitting import split_compound, split_unspaced

# A made-up language with no spaces, so that the test holds whichever real ones are added.
RUNES = """
latin = false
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
    (tmp_path / package.name / "_reading" / "words" / "runes.toml").write_text(
        RUNES, encoding="utf-8"
    )
    (tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    command = [sys.executable, tmp_path / "script.py"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.stdout.startswith("not when each defect was found"), done.stderr


def test_letters_without_spaces_are_split_into_the_longest_words():
    assert list(split_unspaced("ᚠᚢᚦᛁᛃᚠid", {"ᚠ", "ᚠᚢ", "ᚦ"})) == ["ᚠᚢ", "ᚦ", "ᛁᛃ", "ᚠ", "id"]


def test_a_compound_is_split_only_if_all_its_parts_are_known():
    known = {"erstellung", "datum", "fehler"}
    assert split_compound("erstellungsdatum", known) == ["erstellung", "datum"]
    assert split_compound("fehlerbild", known) == []


@pytest.mark.parametrize("language", [ENGLISH, *OTHERS], ids=lambda language: language.name)
def test_each_file_is_read_as_a_full_parser_reads_it_and_fills_declared_lists(language):
    parsed = tomllib.loads(Path(FOLDER, f"{language.name}.toml").read_text(encoding="utf-8"))
    tables = {name: table for name, table in parsed.items() if isinstance(table, dict)}
    lists = {f"{name}.{key}": text for name in tables for key, text in tables[name].items()}
    assert language.texts == lists
    # Any name will do for a role or a scale, so that a new one needs no English words.
    named = {key for key in lists if not key.startswith(("roles.", "scales."))}
    assert named <= ENGLISH.texts.keys()


def test_more_toml_than_is_understood_is_refused(tmp_path):
    (tmp_path / "runes.toml").write_text('[headers]\nfound = ["ᚠ"]', encoding="utf-8")
    with pytest.raises(ValueError, match=r"Line 2 of runes\.toml"):
        Language(str(tmp_path), "runes")


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("headers.found", "headers.later"),
        ("cells.yes", "cells.no"),
        ("cells.passed", "cells.failed"),
        ("cells.in_hand", "cells.closed"),
        ("cells.in_hand", "cells.resolved"),
        ("cells.defect_type", "cells.other_type"),
    ],
)
def test_no_word_of_any_language_is_in_two_lists_that_are_opposed(one, other):
    assert not words(one) & words(other)


def test_every_whole_header_of_a_created_date_is_understood_word_by_word():
    for language in OTHERS:
        for header in language.entries("columns.created"):
            assert says_of(header, language) is Says.CREATED, header


def test_no_word_means_two_things_where_it_is_looked_up():
    for name in "says", "units", "months", "roles":
        entries = [entry for listed in section(name).values() for entry in listed]
        assert len(entries) == len(set(entries)), name


def test_the_roles_that_the_tables_name_exist():
    named = {*section("roles")}
    for role in Role:
        named |= {role.about.needs, role.about.total_of}
    assert named - {None} <= set(Role)
