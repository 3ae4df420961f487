"""``nx-fairmod teams``: what it prints and writes, and the way back in."""

import csv
import datetime
import re
from pathlib import Path

import openpyxl
import pytest

ROSTER = """\
ID,Name,Sex,Mark,Friend 1,Not with,Fixed class
007,=1+1,F,4.0,008,,
008,<b>Zoë</b>,M,-2.5,007,,2
009,"Lee, Ann",F,3,-,007,
010,@Ben,M,,"lee, ann",,
"""
FILES = {"r.csv": ROSTER}
#: Ann's only wish is for someone whom she must not be with.
THWARTED = {"r.csv": ROSTER.replace("3,-,", "3,007,")}
COMMAND = "teams r.csv --n-teams 2"


def rows_of(path, **dialect):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, **dialect))


def test_it_says_what_it_read_and_prints_the_teams(run):
    result = run(f"{COMMAND} --balance sex --mean mark=2", FILES)
    assert result.account == (
        "nx-fairmod: read 4 people from 'ID', named in 'Name'; 3 wishes from 'Friend 1'"
        "; 1 pair to keep apart from 'Not with'; 1 fixed place from 'Fixed class'\n"
    )
    assert (result.status, result.err) == (0, "")
    assert "Team 2: =1+1 (007), <b>Zoë</b> (008)\n" in result.out
    assert re.search(r"^2 +2 +2 of 2 +1 +1 +0.8$", result.out, re.MULTILINE)
    answer = run("teams r.csv --size 2,2 --json").json
    assert [team["members"] for team in answer["teams"]] == [
        ["009", "010"],
        ["007", "008"],
    ]
    assert answer["columns"]["apart"] == ["Not with"]


def test_a_csv_has_the_rows_as_they_were_but_no_formula(run):
    run(f"{COMMAND} -o out.csv", FILES)
    expected = rows_of("r.csv")
    expected[1][1], expected[4][1] = "'=1+1", "'@Ben"
    teams = ["team", "2", "2", "1", "1"]
    assert rows_of("out.csv") == [[*r, t] for r, t in zip(expected, teams, strict=True)]
    again = run("teams out.csv --n-teams 2 --pinned team -o again.csv")
    assert "=1+1 (007)" in again.out.split("Team 2: ")[1][:10]
    assert Path("again.csv").read_bytes() == Path("out.csv").read_bytes()


def test_semicolons_stay_and_another_column_called_team_is_kept(run):
    files = {"r.csv": "Name;Team;Mark\nAnn;Sales;1,5\n"}
    assert "'input_Team'" in run("teams r.csv --size 1 -o out.csv", files).err
    assert rows_of("out.csv", delimiter=";") == [
        ["Name", "input_Team", "Mark", "team"],
        ["Ann", "Sales", "1,5", "1"],
    ]


def test_a_workbook_has_the_roster_a_summary_and_each_team(run):
    result = run(f"{COMMAND} --balance Sex -o out.xlsx", THWARTED)
    unmet = "Lee, Ann (009) in team 1 asked for 1 friend and has none."
    assert unmet in result.out
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == ["Roster", "Summary", "Team 1", "Team 2"]
    assert list(book["Team 2"].values) == [
        ("ID", "Name", "Sex", "Mark"),
        ("007", "=1+1", "F", 4),
        ("008", "<b>Zoë</b>", "M", -2.5),
    ]
    assert list(book["Roster"].values)[1] == (
        "007",
        "=1+1",
        "F",
        4,
        "008",
        None,
        None,
        2,
    )
    assert book["Roster"]["D2"].number_format == "0.0"
    assert {c.data_type for sheet in book for row in sheet for c in row} == {"s", "n"}
    summary = list(book["Summary"].values)
    assert (summary[1], summary[-1][0]) == ((1, 2, "1 of 2", 1, 1), unmet)


def test_an_edited_workbook_goes_back_in(run):
    book, born = openpyxl.Workbook(), datetime.datetime(2015, 3, 1)
    book.active.append(["Name", "Born", "Code", "Friend", "Fixed class", "team"])
    book.active.append(["Ann", born, "12", "Dee", None, 1])
    book.active.append(["Ben", born, 12, None, 2, None])
    book.active.append(["Cy", born, None, None, 1, 2])
    book.active.append(["Dee", born, None, None, None, None])
    book.save("r.xlsx")
    result = run("teams r.xlsx --size 2 --pinned team -o out.xlsx")
    assert "row 4, column 'Fixed class' says team 1, but 'team' says 2" in result.err
    rows = list(openpyxl.load_workbook("out.xlsx")["Roster"].values)
    assert [row[:-1] for row in rows] == [row[:-1] for row in book.active.values]
    assert [row[-1] for row in rows] == ["team", 1, 2, 2, 1]


@pytest.mark.parametrize("width", [360, 1000])
def test_one_page_is_for_the_class_and_one_for_the_organiser(run, open_page, width):
    rules = "--balance Sex --mean Mark --never-alone sex=f"
    run(f"{COMMAND} {rules} --html p.html --private-html own.html", THWARTED)
    page = open_page(Path("p.html").read_text("utf-8"), width)
    names = ["@Ben (010)", "Lee, Ann (009)", "=1+1 (007)", "<b>Zoë</b> (008)"]
    assert page.locator(".card li").all_inner_texts() == names
    text = page.inner_text("body")
    assert "Wishes kept: 3 of 4" in text
    assert "Each team has its share of every value of Sex." in text
    assert [text.count(name) for name in names] == [1] * 4
    assert "Sex F" not in text
    assert not page.locator("b, script, .bar, table, #unmet").count()

    page = open_page(Path("own.html").read_text("utf-8"), width)
    assert page.locator("#unmet li").all_inner_texts()[:2] == [
        "Lee, Ann (009) in team 1 asked for 1 friend and has none.",
        "=1+1 (007) is the only one in team 2 with Sex F.",
    ]
    assert "Lee, Ann (009)" in page.inner_text("#rules")
    assert page.locator(".bar").first.get_attribute("aria-label") == "F 50.0%, M 50.0%"
    assert not page.locator("b, script").count()


@pytest.mark.parametrize(
    ("flags", "change", "words"),
    [
        ("-o r.csv", (), "would overwrite an input"),
        ("-o out.pdf", (), "must end in one of .csv, .tsv, .xlsx"),
        ("--balance Sx", (), "--balance 'Sx' is not a column .* nearest: 'Sex'"),
        ("--balance Name", (), "is no attribute"),
        ("--mean Mark", ("-2.5", "ill"), "row 3, column 'Mark': 'ill' is not"),
        ("--mean Mark=big", (), "tolerance of --mean 'Mark' must be a number"),
        ("--never-alone Sex", (), "as in 'Sex=F'"),
        (
            "--never-alone Sex=X",
            (),
            "nobody has 'X' in 'Sex'; the choices are 'F', 'M'",
        ),
        ("", (",,2", ",,3"), "row 3, column 'Fixed class': there is no team 3"),
        ("", ("010,", "009,"), "row 5, .* with --id"),
        ("--together Friend_1", ("3,-,", "3,007,"), r"Lee, Ann \(009\) is with"),
        ("--strict -o out.csv", ("3,-,", "3,007,"), "asked for 1 friend and has none"),
        ("-o out.xlsx", ("@Ben", "B\x01en"), "control character"),
    ],
)
def test_faults_are_named_and_nothing_is_written(run, flags, change, words):
    text = ROSTER.replace(*change) if change else ROSTER
    assert re.search(words, run(f"{COMMAND} {flags}", {"r.csv": text}).error)
    assert {path.name: path.read_text("utf-8") for path in Path().iterdir()} == {
        "r.csv": text
    }


def test_teams_made_by_hand_are_checked_at_their_own_sizes(run):
    files = {"r.csv": "Name,team\nAda,1\nBo,1\nCleo,1\nDag,2\n"}
    result = run("teams r.csv --n-teams 2 --pinned team --json", files)
    assert [team["size"] for team in result.json["teams"]] == [3, 1]
    assert "at the sizes that they have" in result.err


def test_named_teams_go_out_and_come_back(run):
    files = {"r.csv": "Name,Fixed class\nAda,7B\nBo,7A\nCleo,\nDag,\n"}
    first = run("teams r.csv --n-teams 2 -o out.xlsx --json", files).json
    again = run("teams out.xlsx --n-teams 2 --pinned team --json")
    assert [team["name"] for team in first["teams"]] == ["7A", "7B"]
    assert (again.json["teams"], again.err) == (first["teams"], "")


def test_team_sheets_keep_an_attribute_whatever_its_header(run):
    files = {"r.csv": "Name,Skill with R\nAda,low\nBo,high\nCleo,low\nDag,high\n"}
    run("teams r.csv --size 2 -o out.xlsx --balance", files, "Skill with R")
    header, *_ = openpyxl.load_workbook("out.xlsx")["Team 1"].values
    assert header == ("Name", "Skill with R")


def test_values_that_look_alike_are_reported(run):
    files = {"r.csv": "Name,Sex\nAda,F\nBo,M\nCleo,Female\nDag,M\n"}
    assert "'F' and 'Female'" in run(f"{COMMAND} --balance Sex", files).err
