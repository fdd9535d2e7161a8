"""Doubts that change the answer are cautions, and their remedies settle them."""

import io
from datetime import date, timedelta

import pytest

import srgm_plugins as srgm
from tests.advice import remedies_in
from tests.samples.helpers import text, workbook


def export(header, cells):
    days = (date(2020, 1, 1) + timedelta(n) for n in range(len(cells)))
    rows = (f'"{cell}",{day}' for cell, day in zip(cells, days, strict=True))
    return "\n".join([f"{header},Created", *rows])


def cautions(content, **options):
    return text(content, **options).source.cautions


@pytest.mark.parametrize("header", ["Issue Type", "Type", "Soort"])
def test_other_types_were_counted(header):
    content = export(header, ["Bug", "Story", "Bug", "Task"])
    [caution] = cautions(content)
    assert "2 'Bug', 1 'Story' and 1 'Task'" in caution
    [remedy] = remedies_in(caution)
    assert (text(content, **remedy).n_failures, cautions(content, **remedy)) == (2, ())
    assert cautions(content, where={header: ["Bug", "Task"]}) == ()
    assert len(cautions(content, where=f"{header}!=Story")) == 1


def test_sorts_of_defect_are_no_other_types():
    assert cautions(export("Type", ["Logic", "Interface", "Logic"])) == ()
    assert cautions(export("Issue Type", ["Bug", "Defect", "Bug"])) == ()


def test_an_export_at_a_usual_cap():
    assert "exactly 500 rows" in cautions(export("#", range(900, 400, -1)))[0]
    assert "exactly 500 rows" in cautions(export("Team", "AB" * 250), where="Team=A")[0]
    assert cautions(export("#", range(900, 401, -1))) == ()
    assert cautions(export("#", range(500, 0, -1))) == ()


def test_a_value_also_stands_inside_other_cells():
    content = export("Versions", ["2.1", "2.1 2.2", "2.10", "2.1.1", "12.1"])
    [caution] = cautions(content, where="Versions=2.1")
    assert "in 1 row that was left out (row 3)" in caution
    both = ["Versions=2.1", remedies_in(caution)[0]["where"]]
    assert (text(content, where=both).n_failures, cautions(content, where=both)) == (2, ())
    assert "in 1 row that was kept (row 3)" in cautions(content, where="Versions!=2.1")[0]
    assert cautions(export("Labels", ["bug", "debug", "bugs"]), where="Labels=bug") == ()


def test_a_cell_was_split_into_labels():
    content = export("Owner", ["Smith", "Smith, Ann", "Lee"])
    assert "'Smith, Ann' were split into labels" in cautions(content, where="Owner=Smith")[0]
    assert cautions(content, where="Owner=Lee") == ()
    assert cautions(content, where="Owner=Smith, Ann") == ()
    groups = srgm.read_many(io.BytesIO(content.encode()), by="Owner")
    assert "were split into labels" in groups["Ann"].source.cautions[0]


@pytest.mark.parametrize(
    "content",
    [
        "Nro,Päivitetty\n1,2024-03-04 10:00\n2,2024-03-09 11:00\n",
        "#,開始日\n1,2024-03-04\n2,2024-03-09\n",
        "Väli\n3.5\n30\n11.25\n",
    ],
)
def test_a_header_that_is_not_understood(content):
    [caution] = cautions(content)
    assert "is not understood" in caution
    [remedy] = remedies_in(caution)
    assert (text(content, **remedy), cautions(content, **remedy)) == (text(content), ())


def test_a_nameless_column_needs_no_caution():
    assert cautions("x\n3.5\n30\n11.25\n") == cautions("3.5\n30\n11.25\n") == ()


def test_a_sheet_that_cannot_be_opened_does_not_hide_the_others(monkeypatch):
    monkeypatch.setattr("srgm_plugins._reading.formats.sizes.MAX_HELD", 100)
    book = workbook(Notes=[["a remark"] * 30] * 30, Data=[["gap"], [3.5], [30], [11]])
    with pytest.raises(srgm.DataError, match="several sheets") as refusal:
        srgm.read(book)
    assert [remedy["sheet"] for remedy in refusal.value.remedies] == ["Data"]
