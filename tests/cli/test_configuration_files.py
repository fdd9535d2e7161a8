"""Configuration files that are outsize, malformed or written in another form."""

from pathlib import Path

import pytest

from tests.cli.test_commands import QUICK, files, strict  # noqa: F401

pytestmark = pytest.mark.usefixtures("files")


BAD_CONFIGURATIONS = {
    "lists": ("models = " + "[" * 5000 + "]" * 5000, "nested"),
    "tables": ("where = " + "{a = " * 5000 + "1" + "}" * 5000, "nested"),
    "keys": ('"a".' * 100_000 + "a = 1", "nested"),
    "header": ("[" + "a." * 5000 + "a]", "nested"),
    "after a string": ('unit = """a\\"""""\nmodels = ' + "[" * 5000, "nested"),
    "size": ("#" * 1_000_001, "over 1 MB"),
    "digits": ("horizon = " + "9" * 400, "shorten"),
    "open string": ('unit = """' + "\\" * 99_999, "not valid TOML"),
    "long list": ("horizon = [" + "1.5, " * 9999 + "]", "must be a number"),
    "table in a table": ("where = {Team = {a = 1}}", "must be text"),
    "table for a list": ("models = {a = 1}", "must be text"),
}


@pytest.mark.parametrize("case", BAD_CONFIGURATIONS)
def test_an_outsize_configuration_gets_a_short_error(cli, case):
    text, message = BAD_CONFIGURATIONS[case]
    Path("a.toml").write_text(text)
    error = cli("analyze --config a.toml", 2).stderr
    assert message in error
    assert len(error) < 200


@pytest.mark.parametrize("table", ['{Team = "a"}', '{Team = ["a", "c"]}', '{"Team!" = "b"}'])
def test_a_configuration_may_give_pairs_as_a_table(cli, table):
    Path("a.toml").write_text(f"# {'[.' * 30}\nunit = '{'[.' * 30}'\nwhere = {table}")
    Path("teams.csv").write_text("Team,gap\n" + "a,3\nb,4\na,9\nc,5\n" * 6)
    result = strict(cli(f"analyze teams.csv {QUICK} --kind gaps --json --config a.toml").stdout)
    assert result["data"]["n_failures"] == (12 if table == '{Team = "a"}' else 18)
