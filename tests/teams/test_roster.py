"""`read_roster`: which columns it takes, and whom it takes a cell to name."""

import csv
import io

import pytest

import nx_fairmod as fm

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NAMES = ["Zoë O'Hara", "Ann Lee", "Ann Kovač", "Mary-Jane Løkke", "Na Li", "Ben Ray"]


@pytest.fixture
def read(tmp_path):
    def read(rows, **options):
        if not isinstance(rows, str):
            buffer = io.StringIO()
            csv.writer(buffer).writerows(rows)
            rows = buffer.getvalue()
        (tmp_path / "r.csv").write_bytes(rows.encode())
        return fm.read_roster(tmp_path / "r.csv", **options)

    return read


def with_cell(header, cell):
    """Return a roster in whose last row, number 8, Me has `cell`."""
    return [["Name", header], *([name, ""] for name in NAMES), ["Me Too", cell]]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("  ZOE  OHARA ", [0]),
        ("o\u2019hara, zoe\u0308", [0]),
        ("Lee Ann", [1]),
        ("annlee", [1]),
        ("maryjane lokke", [3]),
        ("Kovac", [2]),
        ("Ann K.", [2]),
        ("Lee, Ann; Ray, Ben;", [1, 5]),
        ("Lee, Ann, Ray, Ben", [1, 5]),
        ("Ann Lee, Ben Ray, zoe", [1, 5, 0]),
        ("Ben, Zoe", [5, 0]),
        ("Ben and Zoe\nNa Li", [5, 0, 4]),
        ("Ben; Ben Ray", [5]),
        *((nobody, []) for nobody in ("-", "None", "n/a", "no one", "\u2013")),
    ],
)
def test_names_match_however_they_are_typed(read, cell, expected):
    G, _ = read(with_cell("Friends", cell))
    assert list(G["Me Too"]) == [NAMES[i] for i in expected]


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        ("Ann", "fits 2 people: 'Ann Lee', 'Ann Kovač'"),
        ("Ben Rey", "is nobody in the roster; the nearest: 'Ben Ray'"),
        ("Zo", "is nobody"),
        ("Smith, Ben", "is nobody"),
        ("Na", "is nobody in the roster; the nearest: 'Na Li'"),
        ("me", "is the person in this very row"),
    ],
)
def test_names_are_never_guessed(read, cell, fault):
    with pytest.warns(UserWarning, match=f"row 8, column 'Friend 1': '{cell}' {fault}"):
        assert not read(with_cell("Friend 1", cell))[0].edges
    with pytest.raises(ValueError, match=f"row 8, column 'Not with': '{cell}' {fault}"):
        read(with_cell("Not with", cell))


def test_ids_stay_text_and_match_without_their_zeros(read):
    G, rules = read(
        [
            ["Student ID", "Forename", "Surname", "Friends", "force_friend"],
            ["001", "Ann", "Lee", "2,12", ""],
            ["002", "Ann", "Lee", "001 012", "ben"],
            ["012", "Ben", "Ray", "1.0", ""],
        ]
    )
    assert dict(G.nodes("name")) == {
        "001": "Ann Lee",
        "002": "Ann Lee",
        "012": "Ben Ray",
    }
    assert [list(G[v]) for v in G] == [["002", "012"], ["001", "012"], ["001"]]
    assert rules == {"together": [("002", "012")], "apart": [], "pinned": {}}


HEADERS = {
    "friends": "Friend1|preferred_friend_1|2nd choice|Buddy|Who do you want to be "
    "together with?|Friends (not more than 3)|Would like to work with",
    "apart": "Avoid1|disliked_peer_1|Not with|Keep apart from|DoNotPlaceWith|"
    "Who would you rather not work with?",
    "together": "force_friend|Must be with|Keep together",
    "pinned": "Fixed class|force_class|locked_class|Pinned",
}


@pytest.mark.parametrize(
    ("role", "header"), [(r, h) for r, text in HEADERS.items() for h in text.split("|")]
)
def test_usual_headers_are_found(read, role, header):
    G, rules = read(with_cell(header, "2" if role == "pinned" else "Ben Ray"))
    assert G.graph["columns"][role] == [header]
    found = {"friends": list(G.edges), **rules}[role]
    assert found == ({"Me Too": 1} if role == "pinned" else [("Me Too", "Ben Ray")])


def test_headers_that_only_sound_like_rules_are_attributes(read):
    header = ["ID", "Number of friends", "Subject choice", "Works well with others"]
    header += ["Parents together", "Class", "team"]
    rows = [[i, i % 7 + 1, "Art", i % 3 + 1, "Y", 1, 2] for i in range(1, 21)]
    G, rules = read([header, *rows])
    assert list(G.nodes["1"]) == header[1:]
    assert not any([G.edges, *rules.values()])


def test_numbered_columns_are_taken_together(read):
    rows = [["Name", "Choice 1", "Choice 2"], ["Ann", "Ben", "Zed"], ["Ben", "Ann"]]
    with pytest.warns(UserWarning, match="column 'Choice 2': 'Zed' is nobody"):
        assert read(rows)[0].graph["columns"]["friends"] == rows[0][1:]


def test_columns_that_go_unused_are_pointed_out(read):
    with pytest.warns(UserWarning, match="seems to name people"):
        read(with_cell("Who annoys you?", "Ben Rey"))
    with pytest.warns(UserWarning, match="column 'Amis' seems to name people"):
        read(with_cell("Amis", "Ben"))
    assert len(read(with_cell("Amis", "Ben"), friends="amis")[0].edges) == 1
    rows = [["Name", "Not with", "Foe"], ["A", "B", "C"], ["B"], ["C"]]
    with pytest.warns(UserWarning, match="apart leaves out 'Not with'"):
        assert read(rows, apart="Foe")[1]["apart"] == [("A", "C")]
    assert read(with_cell("Not with", "Ben"), apart=[])[1]["apart"] == []


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["Y", "", "y"], ["Y", "N", "Y"]),
        (["Yes", "no", ""], ["Yes", "no", None]),
        (["1", "", "1"], [1, 0, 1]),
        (["1.5", "n/a", "12"], [1.5, None, 12]),
        (["1,5", "1.234,5", "-2"], [1.5, 1234.5, -2]),
        (["85%", "absent", "7"], [85, "absent", 7]),
        (["1,234", "2,500", ""], ["1,234", "2,500", None]),
        (["\uff11\uff12", "\u22123", "4"], [12, -3, 4]),
        (["007", "008", "7A"], ["007", "008", "7A"]),
    ],
)
def test_attributes(read, cells, values):
    G, _ = read([["Name", "x"], *zip("ABC", cells, strict=True)])
    assert [value for _, value in G.nodes("x")] == values


def test_values_that_differ_in_case_are_one_unless_asked(read):
    rows = [["Name", "x"], *zip("ABC", ["f", "F", " F"], strict=True)]
    with pytest.warns(UserWarning, match="both 'F' and 'f'"):
        assert [value for _, value in read(rows)[0].nodes("x")] == ["F", "F", "F"]
    assert read(rows, keep_case=True)[0].nodes["A"] == {"x": "f"}


def test_options_settle_doubtful_values(read):
    rows = [["Name", "x"], ["A", "1,234"], ["B", "absent"]]
    G, _ = read(rows, decimal=",", missing_value="absent")
    assert dict(G.nodes("x")) == {"A": 1.234, "B": None}


def test_shapes_of_tables(read):
    assert list(read("Name\nAnn Lee\nBen Ray\n")[0]) == ["Ann Lee", "Ben Ray"]
    G, _ = read("Year 7\n\nName;Surname;Friend;Friend\nAnn;Lee;Ben;Cy\nBen;Ray\nCy;Om")
    assert list(G["Ann Lee"]) == ["Ben Ray", "Cy Om"]
    with pytest.warns(UserWarning, match="left out: row 4 .'Total'"):
        assert list(read("Name,Role\nAnn,Student\nBen,Member\nTotal,2")[0]) == [
            "Ann",
            "Ben",
        ]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Name,x\nAnn Lee,1\nlee ann,2", {}, "row 3, .* is in row 2 too.* with id"),
        ("Name,x\nAnn,1\n,2", {}, "row 3, column 'Name' names nobody"),
        ("Ann Lee,F\nBen Ray,M", {}, "no column in use headed Name or ID"),
        (
            "Name,Pinned\nAnn,0",
            {},
            "row 2, column 'Pinned': '0' is not a team's number",
        ),
        ("Name,a,b\nAnn,1,2", {"pinned": ["a", "b"]}, "says team 2, but 'a' says 1"),
        ("Name,Pals\nAnn,", {"friends": "Pal"}, "not a column .* nearest: 'Pals'"),
        ("Name,x\nAnn,", {"friends": "x", "apart": "x"}, "both friends and apart"),
    ],
)
def test_faults(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_three_shapes_of_one_roster_agree(data):
    found = []
    for name in "columns.csv", "form.csv", "workbook.xlsx":
        G, rules = fm.read_roster(data / "rosters" / name)
        row = {node: i for i, node in enumerate(G)}
        facts = [
            {k: v for k, v in d.items() if k in ("Age", "Parent smokes")}
            for d in G.nodes.values()
        ]
        found.append(({(row[u], row[v]) for u, v in G.edges}, facts))
        assert (len(G), len(G.edges)) == (153, 586)
        assert len(rules["apart"]) == (0 if name == "form.csv" else 8)
    assert found[0] == found[1] == found[2]
    assert rules["pinned"] == {"0044": 1, "0070": 2, "0076": 3, "0136": 0}


def test_an_exact_spelling_wins(read):
    names = ["Vũ Thị Hà", "Vũ Thị Hạ", "Đỗ Văn An"]
    G, _ = read(
        [["Name", "Friend"], *zip(names, ["hạ", "Hà Vũ Thị", names[1]], strict=True)]
    )
    assert [names.index(v) for _, v in G.edges] == [1, 0, 1]
    with pytest.warns(UserWarning, match="fits 2 people"):
        read([["Name", "Friend"], *zip(names, ["", "", "Vu Thi Ha"], strict=True)])
    with pytest.raises(ValueError, match="is in row 2 too"):
        read("Name,x\nZoë Lee,1\nZoe Lee,2")


@pytest.mark.parametrize(
    "cell",
    [
        "k2 - Ann Lee",
        "Lee, Ann (k2)",
        "k2: Ann",
        "Ann Lee <b@example.org>",
        "[K2] ann lee",
    ],
)
def test_a_name_with_its_id(read, cell):
    rows = [["ID", "Name", "Email", "Friend"], ["k1", "Ann Lee", "a@example.org"]]
    rows += [["k2", "Ann Lee", "b@example.org"], ["k3", "Bo Ek", "c@example.org"]]
    assert list(read([*rows[:3], [*rows[3], cell]], id="ID")[0].edges) == [("k3", "k2")]
    with pytest.warns(UserWarning, match="is nobody"):
        read([*rows[:3], [*rows[3], cell.replace("nn", "nna")]], id="ID")


@pytest.mark.parametrize(
    "ids", [range(1, 7), [907, 412, 655, 238, 871, 309], [f"E{i}" for i in range(6)]]
)
def test_ids_under_an_unknown_header_show_that_a_column_names_people(read, ids):
    wishes = [ids[3], "", ids[0], ids[5], "", ""]
    rows = [
        ["Name", "Elevnummer", "Vill vara med"],
        *zip(NAMES, ids, wishes, strict=True),
    ]
    with pytest.warns(UserWarning, match="'Vill vara med' seems to name people"):
        assert read(rows)[0].graph["unused_columns"] == ["Vill vara med"]


@pytest.mark.parametrize("day", ["1/2/24 9:05", "3/4/2026", "2026/1/2", "1/2/24"])
def test_dates_do_not_name_people(read, day):
    rows = [
        ["ID", "Name", "Sent"],
        *([i, name, day] for i, name in enumerate(NAMES, 1)),
    ]
    assert not read(rows)[0].graph["unused_columns"]


def test_a_survey_names_its_recipients_unless_they_are_anonymous(read):
    header = ["RecipientLastName", "RecipientFirstName", "Your name"]
    assert list(read([header, ["Lee", "Ann", "A"], ["Ek", "Bo", "B"]])[0]) == [
        "Ann Lee",
        "Bo Ek",
    ]
    assert list(read([header, ["Lee", "Ann", "A"], ["", "", "B"]])[0]) == ["A", "B"]
