"""The one table reader, on invented tables."""

import datetime
import zipfile

import openpyxl
import pandas as pd
import pytest

from nx_fairmod.io._tables import text, workbooks
from nx_fairmod.io._tables.grid import read_grid
from nx_fairmod.io._tables.table import find_table

pytestmark = pytest.mark.filterwarnings("error")


def read_table(path, **options):
    return find_table(read_grid(path, **options))


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        data = content if isinstance(content, bytes) else content.encode()
        (tmp_path / "t").write_bytes(data)
        return read_table(tmp_path / "t", **options)

    return read


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_cells_keep_their_text_and_rows_their_numbers(read):
    table = read('Class 4b\n\nname,note\n Zoe\u0308 ,"hi\n#tag\n# x"\n# gone\n007,NA\n')
    assert table.cells.to_dict("index") == {
        4: {"name": " Zoe\u0308 ", "note": "hi\n#tag\n# x"},
        6: {"name": "007", "note": "NA"},
    }
    assert table.text("name").tolist() == ["Zoë", "007"]


def test_a_single_column(read):
    table = read("name\nAda Lund\nBo Sato\n", delimiters=",;\t")
    assert table.stored() == [["Ada Lund"], ["Bo Sato"]]


def test_trailing_commas_make_no_columns(read):
    assert read("a,b" + "," * 200_000 + "\nx,y\n").cells.shape == (1, 2)


def test_a_very_long_cell(read):
    assert len(read("a,b\nx," + "y" * 200_000).text("b")[2]) == 200_000


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Zoë Müller,José,Åsa"),
        ("cp1251", "Анна Иванова,Борис Петров,Юлия Смирнова,Дмитрий Кузнецов"),
        ("gbk", "王小明,李华,张伟,刘芳,陈静,杨国强,赵丽,黄志明"),
        ("cp949", "김민준,이서연,박지호,최수아,정도윤,강하은"),
        ("cp932", "佐藤さくら,鈴木ひろし,高橋ゆうこ,田中たかし"),
    ],
)
def test_code_pages_are_detected_and_told(read, encoding, names):
    rows = [f"{name},{i}" for i, name in enumerate(names.split(","))]
    with pytest.warns(UserWarning, match="name its encoding"):
        table = read("\n".join(["name,n", *rows]).encode(encoding))
    assert ",".join(table.text("name")) == names


def test_a_sheet_with_a_title_numbers_and_dates(tmp_path):
    day = datetime.date(2020, 2, 1)
    rows = [[], [None, "Class 4b"], [None, "id", "age", "born"], [None, 7, 9.5, day]]
    table = read_table(workbook(tmp_path / "w.xlsx", a=rows))
    assert table.cells.to_dict("index") == {
        4: {"id": "7", "age": "9.5", "born": "2020-02-01"}
    }
    assert table.stored() == [[7, 9.5, day]]


def test_ods(tmp_path):
    pd.DataFrame({"id": ["007"], "n": [2]}).to_excel(tmp_path / "w.ods", index=False)
    assert read_table(tmp_path / "w.ods").cells.to_numpy().tolist() == [["007", "2"]]


def test_the_choice_of_a_sheet(tmp_path, read):
    path = workbook(tmp_path / "w.xlsx", a=[["x"], [1]], b=[["y"], [2]])
    with pytest.warns(UserWarning, match="'a', 'b', and the first is read"):
        assert list(read_table(path).cells) == ["x"]
    for sheet in "b", "B", 3:
        assert list(read_table(path, sheet=sheet).cells) == ["y"]
    with pytest.raises(ValueError, match="no sheet 'c'"):
        read_table(path, sheet="c")
    with pytest.raises(ValueError, match="sheet is for workbooks"):
        read("a,b\nx,y\n", sheet="a")


def test_a_stray_cell_costs_no_more_than_any_other(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["a", "b"])
    book.active.append(["x", "y"])
    book.active["AU1048576"] = "z"
    book.save(tmp_path / "w.xlsx")
    cells = read_table(tmp_path / "w.xlsx").cells
    assert cells.to_numpy().tolist() == [["x", "y", ""], ["", "", "z"]]
    assert cells.index.tolist() == [2, 1_048_576]


@pytest.mark.parametrize(
    ("sheets", "rows", "columns", "text"),
    [(1, 10**6, 999, "x"), (1, 10**4, 1000, "x" * 500), (4, 10**4, 900, "x")],
    ids=["cells", "text", "sheets"],
)
def test_repeats_cannot_make_a_huge_workbook(tmp_path, sheets, rows, columns, text):
    sheet = (
        f'<table:table><table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}">'
        f"<text:p>{text}</text:p></table:table-cell></table:table-row></table:table>"
    )
    with zipfile.ZipFile(tmp_path / "w.ods", "w") as archive:
        archive.writestr("content.xml", f"<body>{sheet * sheets}</body>")
    with pytest.raises(ValueError, match="characters, the limit for workbooks"):
        read_table(tmp_path / "w.ods")


def test_limits_on_bytes(tmp_path, monkeypatch, read):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(ValueError, match="unpacks to more than"):
        read_table(workbook(tmp_path / "w.xlsx"))
    monkeypatch.setattr(text, "MAX_BYTES", 5)
    with pytest.raises(ValueError, match="MB, the limit"):
        read("a,b\nx,y\n")
