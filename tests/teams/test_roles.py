"""A roster's columns and rows are understood or reported. The people are invented."""

import csv
import re
import warnings
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_fairmod import form_teams, read_roster
from nx_fairmod.io._roster import phrases

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["Ada Holm", "Bo Quist", "Cleo Vang", "Dag Nyman"]
KNOWN = {
    "friends": [
        "Friend 2",
        "2nd choice",
        "Whom would you like to sit next to? (optional)",
        "Name at least one friend",
        "Preferred partners, separated by commas",
        "Q4. Who do you work best with?",
    ],
    "apart": [
        "Won't work with",
        "Who do you NOT want on your team?",
        "Anyone you'd rather not work with?",
        "Preferences [Never with]",
        "Keep apart from",
        "avoid_1",
    ],
    "together": ["Must be with", "force_friend", "Same class as", "Required partner"],
}
UNKNOWN = [
    "Ex-friends",
    "Friends (-)",
    "Friends ✗",
    "Least preferred partner",
    "Must not be separated from",
    "Used to work with",
    "Don't keep apart from",
    "Name (of your enemy, not a friend)",
    "Lieber nicht mit",
]


@pytest.fixture
def read(tmp_path):
    def read(rows, **options):
        with open(tmp_path / "r.csv", "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        return read_roster(tmp_path / "r.csv", **options)

    return read


def survey(header, answers=("Bo Quist", "", "", "")):
    return [["Name", header], *zip(NAMES, answers, strict=True)]


def pairs(G, rules):
    found = {"friends": list(G.edges)} | {k: rules[k] for k in ("apart", "together")}
    return {role: some for role, some in found.items() if some}


@pytest.mark.parametrize(
    ("role", "header"), [(role, text) for role in KNOWN for text in KNOWN[role]]
)
def test_a_plain_header_has_its_role(read, role, header):
    assert pairs(*read(survey(header))) == {role: [("Ada Holm", "Bo Quist")]}


@pytest.mark.parametrize("header", UNKNOWN)
def test_any_other_header_is_reported_and_can_be_named(read, header):
    with pytest.warns(UserWarning, match=re.escape(repr(header))) as caught:
        G, rules = read(survey(header))
    assert "friends, apart or together" in str(caught[0].message)
    assert (pairs(G, rules), G.graph["unused_columns"]) == ({}, [header])
    teams = form_teams(G, 2, seed=0, **rules)
    assert teams.unused_columns == [header]
    assert "Every rule is met" not in str(teams) + teams.to_html()
    with pytest.raises(Exception, match="unused"):
        form_teams(G, 2, strict=True, **rules)
    assert list(pairs(*read(survey(header), apart=header))) == ["apart"]
    assert not read(survey(header), ignore=header)[0].graph["unused_columns"]


@given(
    st.sampled_from([text for texts in KNOWN.values() for text in texts]),
    st.sampled_from(["ex", "anti", "worst", "hardly", "nicht", "不", "!", "¬", "zq"]),
    st.integers(0, 12),
)
def test_a_word_that_nobody_foresaw_takes_the_role_away(header, word, at):
    words = header.split()
    words.insert(at, word)
    assert phrases.meaning(" ".join(words)) is None


@given(
    st.sampled_from(KNOWN["friends"] + KNOWN["together"]),
    st.sampled_from(["not", "never", "don't", "no", "avoid", "without"]),
    st.integers(0, 12),
)
def test_a_negation_never_leaves_a_wish(header, word, at):
    words = header.split()
    words.insert(at, word)
    found = phrases.meaning(" ".join(words))
    numbered = word == "no" and re.search(r"\bno Q?\d", " ".join(words))  # "No. 2"
    assert found is None or found.role == "apart" or numbered


@pytest.mark.parametrize("role", ["friends", "apart", "together"])
@given(data=st.data())
def test_no_phrase_has_two_roles(role, data):
    pattern = phrases._pattern(phrases._section(role))
    header = data.draw(st.from_regex(pattern, fullmatch=True)).replace("#", "1")
    assert phrases.meaning(header).role == role


def test_a_banner_above_the_header_counts_as_part_of_it(read):
    rows = [["", "Do not put with"], *survey("Friend 1")]
    with pytest.warns(UserWarning, match="'Do not put with / Friend 1'"):
        assert pairs(*read(rows)) == {}


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Keep together", ",,1,1,2,2,,"), ("Choice 1", "3,1,2,1,4,5,2,3")],
)
def test_numbers_of_groups_or_projects_are_not_taken_for_ids(read, header, cells):
    rows = [["ID", header], *enumerate(cells.split(","), 1)]
    with pytest.warns(UserWarning, match="such as groups or projects"):
        assert pairs(*read(rows)) == {}


def test_a_persons_own_other_ids_raise_no_doubt(read):
    rows = [["Student", "ID", "SIS User ID"]]
    rows += [[name, 700 + i, 8800 + i] for i, name in enumerate(NAMES)]
    assert list(read(rows, id="Student")[0]) == NAMES
    rows[2][1:] = "", ""
    assert list(read(rows)[0]) == NAMES


@pytest.mark.parametrize("label", ["Class average", "Points Possible", "Total"])
def test_a_row_of_totals_is_left_out(read, label):
    rows = [["Name", "Mark"], *zip(NAMES, [4, 6, 7, 9], strict=True), [label, 10]]
    with pytest.warns(UserWarning, match=f"left out: row 6 .'{label}'"):
        assert list(read(rows)[0]) == NAMES


def test_a_row_of_means_is_reported_in_any_language(read):
    rows = [["Name", "Mark"], *zip(NAMES, [4, 6, 7, 9], strict=True), ["Snitt", 6.5]]
    with pytest.warns(UserWarning, match="row 6: 'Snitt' may not be a person"):
        read(rows)


def test_three_rows_of_headers(read):
    rows = [["Q1", "Q2"], ["What is your name?", "Never with"]]
    rows += [['{"ImportId":"QID1"}', '{"ImportId":"QID2"}'], *survey("")[1:]]
    G, rules = read(rows, id="Q1")
    assert (list(G), list(pairs(G, rules))) == (NAMES, ["apart"])


def test_a_second_answer_is_not_a_second_person(read):
    rows = [["Id", "Email", "Name"]]
    rows += [[i, f"{n[0]}@example.org", n] for i, n in enumerate([*NAMES, NAMES[0]], 1)]
    with pytest.raises(ValueError, match="rows 2 and 6 are both 'Ada Holm'"):
        read(rows)


def test_a_plain_list_loses_nobody(read):
    with pytest.warns(UserWarning, match="no header"):
        assert list(read([[name] for name in NAMES])[0]) == NAMES


def test_nobody_is_named_by_a_timestamp(read):
    rows = [["Timestamp", "Hvem er du?"]]
    rows += [[f"3/4/2026 8:00:0{i}", name] for i, name in enumerate(NAMES)]
    with pytest.warns(UserWarning, match="people are named by 'Hvem er du"):
        assert list(read(rows)[0]) == NAMES


def test_a_grid_of_ticks(read):
    rows = [["Name", *(f"Never with [{name}]" for name in NAMES)]]
    rows += [[name, "", "", "", "x" * (name == "Bo Quist")] for name in NAMES]
    assert pairs(*read(rows)) == {"apart": [("Bo Quist", "Dag Nyman")]}


def test_oneself_and_nobody_in_a_rule(read):
    answers = ["Ada Holm; Bo Quist", "No one in particular", "None I can think of", ""]
    G, rules = read(survey("Must be with", answers))
    assert pairs(G, rules) == {"together": [("Ada Holm", "Bo Quist")]}


def test_classes_may_have_names(read):
    G, rules = read(survey("Fixed class", ["7B", "7A", "", ""]))
    teams = form_teams(G, 2, seed=0, **rules)
    assert teams.names == ["7A", "7B"]
    assert (teams.membership["Ada Holm"], teams.membership["Bo Quist"]) == (1, 0)


@pytest.mark.parametrize(
    ("cell", "warning"), [("#REF!", "spreadsheet error"), ("=A3", "without a stored")]
)
def test_a_cell_without_a_value_cannot_drop_a_rule(tmp_path, cell, warning):
    book = openpyxl.Workbook()
    for row in survey("Not with", [cell, None, None, None]):
        book.active.append(list(row))
    book.save(tmp_path / "r.xlsx")
    with (
        pytest.warns(UserWarning, match=warning),
        pytest.raises(ValueError, match="row 2, column 'Not with'"),
    ):
        read_roster(tmp_path / "r.xlsx")


def test_a_cover_sheet_is_passed_over(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("People")
    for row in survey("Friend"):
        sheet.append(list(row))
    book.save(tmp_path / "r.xlsx")
    assert list(read_roster(tmp_path / "r.xlsx")[0]) == NAMES


def test_an_excel_97_workbook():
    with warnings.catch_warnings(record=True, action="always") as caught:
        G, _ = read_roster(Path(__file__).parents[1] / "io/stored/roster.xls")
    assert (list(G), list(G.edges)) == (NAMES, [("Ada Holm", "Bo Quist")])
    assert G.nodes["Dag Nyman"] == {"Mark": 7.5, "Note": "#REF!"}
    assert "spreadsheet error" in str(caught[0].message)


def test_headers_that_people_wrote(read, data):
    with open(data / "awkward/rosters/headers.csv", encoding="utf-8-sig") as file:
        cases = list(csv.DictReader(file))
    for case in cases:
        with warnings.catch_warnings(record=True, action="always") as caught:
            roles = list(pairs(*read(survey(case["header"]))))
        if roles or case["read_today_as"] == case["means"]:
            assert roles == [case["means"]], case
        assert len(roles) + len(caught) == 1, case
