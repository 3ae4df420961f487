"""A workbook is read as a spreadsheet shows it. The people are invented."""

import datetime
import re
import warnings
import zipfile
from pathlib import Path

import openpyxl
import pytest

from nx_fairmod import read_graph, read_roster

from .test_read_graph import ties
from .test_table_reader import read_table, workbook

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["Ada Holm", "Bo Quist", "Cleo Vang", "Dag Nyman", "Eir Lund"]
CLASSES = ["7A", None, None, "7B", None]


def xlsx(path, rows, merged=(), hidden=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(list(row))
    for cells in merged:
        book.active.merge_cells(cells)
    for row in hidden:
        book.active.row_dimensions[row].hidden = True
    book.save(path)
    return path


def rewritten(path, change):
    """Pass the name and the text of each part of a workbook through `change`."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(change(name), change(text))
    return path


def merged_xlsx(folder):
    rows = [["Invented pupils"], ["Name", "Fixed class", "Gender"]]
    rows += zip(NAMES, CLASSES, "FMFMF", strict=True)
    return xlsx(folder / "w.xlsx", rows, ["A1:C1", "B3:B4", "B6:B7"], [5])


def merged_ods(folder):
    def cell(text, more=""):
        if text is None:
            return "<table:covered-table-cell/>"
        return f"<table:table-cell {more}><text:p>{text}</text:p></table:table-cell>"

    rows = [cell("Invented pupils", 'table:number-columns-spanned="3"')]
    rows.append("".join(map(cell, ["Name", "Fixed class", "Gender"])))
    for name, place, sex in zip(NAMES, CLASSES, "FMFMF", strict=True):
        rows.append(
            cell(name) + cell(place, 'table:number-rows-spanned="2"') + cell(sex)
        )
    body = "".join(
        f'<table:table-row table:visibility="{"filter" if n == 5 else "visible"}">'
        f"{row}</table:table-row>"
        for n, row in enumerate(rows, 1)
    )
    with zipfile.ZipFile(folder / "w.ods", "w") as archive:
        archive.writestr("content.xml", f"<table:table>{body}</table:table>")
    return folder / "w.ods"


@pytest.mark.parametrize(
    "make",
    [merged_xlsx, merged_ods, lambda _: Path(__file__).parent / "stored/merged.xls"],
)
def test_merged_cells_and_a_hidden_row(tmp_path, make):
    with pytest.warns(UserWarning, match=r"1 hidden row \(row 5\)"):
        G, rules = read_roster(make(tmp_path))
    assert list(G) == NAMES
    assert rules["pinned"] == {NAMES[0]: 0, NAMES[1]: 0, NAMES[3]: 1, NAMES[4]: 1}


def test_a_hidden_column_is_mentioned_if_it_has_cells(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ("Name", "Sex", "Fixed class"),
        *zip(NAMES, "FMFMF", "11222", strict=True),
    ]:
        book.active.append(row)
    book.active.column_dimensions.group("C", "F", hidden=True)
    book.save(tmp_path / "w.xlsx")
    column = '<table:table-column table:visibility="collapse"/><table:table-row'
    ods = rewritten(
        merged_ods(tmp_path), lambda t: t.replace("<table:table-row", column, 1)
    )
    with pytest.warns(UserWarning, match=r"1 hidden column \('Fixed class'\)"):
        assert len(read_roster(tmp_path / "w.xlsx")[1]["pinned"]) == 5
    with pytest.warns(UserWarning, match="hidden") as caught:
        read_roster(ods)
    assert "1 hidden column" in str(caught[-1].message)


def test_a_header_merged_across_its_columns(tmp_path):
    rows = [["Name", "Not with"], [*NAMES[:3]], *([name] for name in NAMES[1:])]
    _, rules = read_roster(xlsx(tmp_path / "w.xlsx", rows, ["B1:C1"]))
    assert rules["apart"] == [(NAMES[0], NAMES[1]), (NAMES[0], NAMES[2])]


@pytest.mark.parametrize("lower", [[1, 2], ["Friend 1", "Friend 2"]])
def test_a_header_of_two_rows(tmp_path, lower):
    rows = [
        ["Name", "Sex", "Friends"],
        [None, None, *lower],
        [NAMES[0], "F", *NAMES[1:3]],
    ]
    rows += [[name, "M"] for name in NAMES[1:]]
    path = xlsx(tmp_path / "w.xlsx", rows, ["A1:A2", "B1:B2", "C1:D1"])
    with warnings.catch_warnings(action="ignore"):
        G, _ = read_roster(path)
    assert (list(G), list(G[NAMES[0]])) == (NAMES, NAMES[1:3])


def test_a_source_merged_over_its_edges(tmp_path):
    rows = [["from", "to"], ["a", "b"], [None, "c"], ["b", "c"]]
    path = xlsx(tmp_path / "w.xlsx", rows, ["A2:A3"])
    assert ties(read_graph(path)) == "a-b a-c b-c"


def test_a_merged_cell_makes_no_rows(tmp_path):
    path = xlsx(tmp_path / "w.xlsx", [["a", "b"], ["x", "y"]], ["B2:B3"])
    rewritten(path, lambda text: text.replace("B2:B3", "B2:B1048576"))
    assert read_table(path).stored() == [["x", "y"]]


def test_a_formula_that_is_0_is_told_from_one_that_was_not_calculated(tmp_path):
    def storing(other):
        path = xlsx(tmp_path / "w.xlsx", [["a", "b"], ["=1-1", "=1+1"]])
        values = iter([0, other])
        return rewritten(
            path,
            lambda text: re.sub(
                "<v ?/>|<v></v>", lambda _: f"<v>{next(values)}</v>", text
            ),
        )

    assert read_table(storing(2)).stored() == [[0, 2]]
    with pytest.warns(UserWarning, match="2 formulas without a stored value"):
        assert read_table(storing(0)).stored() == [["=1-1", "=1+1"]]


def test_parts_with_other_names_and_a_regional_date(tmp_path):
    day = datetime.date(2020, 2, 1)
    book = openpyxl.Workbook()
    book.active.append(["name", "born"])
    book.active.append(["Ada", day])
    book.active["B2"].number_format = "mm-dd-yy"
    book.save(tmp_path / "w.xlsx")
    changes = {
        "sharedStrings.xml": "t.xml",
        "styles.xml": "u.xml",
        'Id="14"': 'Id="31"',
    }
    for old, new in changes.items():
        rewritten(tmp_path / "w.xlsx", lambda text: text.replace(old, new))  # noqa: B023
    assert read_table(tmp_path / "w.xlsx").stored() == [["Ada", day]]


@pytest.mark.parametrize("order", [1, -1])
def test_the_sheet_of_people_is_chosen_and_named_truly(tmp_path, order):
    sheets = {
        "barn": [["Barn", "Kjønn"], *zip(NAMES, "FMFMF", strict=True)],
        "rooms": [["Name", "Seats"], ["A", 3]],
    }
    path = workbook(tmp_path / "w.xlsx", **dict(list(sheets.items())[::order]))
    with pytest.warns(UserWarning, match="is read|named by 'Barn'") as caught:
        assert list(read_roster(path)[0]) == NAMES
    assert ("the first is" if order == 1 else "'barn' is") in str(caught[0].message)


def test_a_sheet_of_notes_is_passed_over(tmp_path):
    path = workbook(
        tmp_path / "w.xlsx", notes=[["Read me"]], b=[["from", "to"], [1, 2]]
    )
    with pytest.warns(UserWarning, match="'b' is read"):
        assert ties(read_graph(path)) == "1-2"


def test_a_merged_title_beside_a_date_is_no_part_of_the_header(tmp_path):
    rows = [["Year 7", None, "May"], ["Name", "Not with", "Sex"], [*NAMES[:2], "F"]]
    path = xlsx(tmp_path / "w.xlsx", [*rows, [NAMES[1], None, "M"]], ["A1:B1"])
    with pytest.warns(UserWarning, match="the rows above the table"):
        assert read_roster(path)[1]["apart"] == [(NAMES[0], NAMES[1])]
