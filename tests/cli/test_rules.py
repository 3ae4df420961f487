"""A rule means the same in every command. The people are invented."""

from itertools import pairwise
from pathlib import Path

import pytest

from nx_fairmod import read_roster
from nx_fairmod.cli import _arguments, _network

NAMES = ["Ari", "Bo", "Cleo", "Dev", "Eda", "Finn"]
NUMBERS = list("123456")
COMMANDS = {
    "detect": "detect e.csv --nodes n.csv --no-attr",
    "split": "split e.csv --nodes n.csv --no-attr --parts 3",
    "score": "score e.csv --nodes n.csv --attr sex --communities sex",
    "teams": "teams n.csv --n-teams 3",
}


def files(ids=NAMES, column=",,,,,", table="x"):
    rows = zip(ids, "fmfmfm", column.split(","), strict=True)
    ties = pairwise(ids)
    return {
        "n.csv": "\n".join(map(",".join, [("id", "sex", "rule"), *rows])),
        "e.csv": "\n".join(map(",".join, [("source", "target"), *ties])),
        "r.csv": table,
    }


@pytest.fixture(params=["detect", "teams"])
def sets(request, tmp_path, monkeypatch):
    """Return the sets that a command reads, such as "01 23", by position."""
    monkeypatch.chdir(tmp_path)

    def sets(source, ids=NAMES, blank="?", **given):
        for name, text in files(ids, **given).items():
            Path(name).write_text(text)
        if request.param == "teams":
            found = read_roster("n.csv", apart=source, missing_value=blank)[1]["apart"]
            found = [map(ids.index, members) for members in found]
        else:
            flags = ["--apart", source, "--missing-value", blank]
            args = _arguments.parse_arguments(COMMANDS["detect"].split() + flags)
            _network.load(args)
            found = args.apart
        return " ".join(sorted("".join(map(str, sorted(s))) for s in found))

    return sets


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ("a,a,,b,b,c", "01 34"),
        ("1,1.0,,2,2.00,", "01 34"),
        ("?,?,?,b,b,", "34"),
        ("Ari,Ari,Ari,Dev,Dev,", "012 34"),
        ("Bo,,dev,,none,none", "01 23"),
        ("Bo; Cleo,,,,Finn,", "01 02 45"),
        ("Bo,,Bo,Eda,,Ari", "01 05 12 34"),
    ],
)
def test_columns(sets, column, expected):
    assert sets("rule", column=column) == expected


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("person_a,person_b\nAri,Bo\nCleo,Dev", "01 23"),
        ("Ari,Bo\nAri,Cleo\nDev,Cleo", "01 02 23"),
        ("who,whom\nAri,Bo\nCleo,Bo", "01 12"),
        ("Ari,Bo,Cleo\nDev,Eda", "012 34"),
        (",a,b\n0,Ari,Bo\n1,Eda,Dev", "01 34"),
        ("Name,Not with 1,Not with 2\nAri,Bo,Cleo\nDev,,", "01 02"),
        ("node,family\nAri,1\nBo,1.0\nCleo,?\nDev,?", "01"),
        ("node,set\nAri,x\nBo,x\nAri,y\nCleo,y", "01 02"),
        ("node,community,size\nAri,0,2\nBo,0,2", "01"),
        ("who,rival\nAri,Bo;Cleo", "01 02"),
        ("0,1\nAri,Bo\nCleo,Dev", "01 23"),
        ("family,name\n1,Ari\n1E+00,Bo\n2,Cleo", "01"),
        ("Ari\tred\nBo\tred", "01"),
    ],
)
def test_tables(sets, table, expected):
    assert sets("r.csv", table=table) == expected


def test_numbers_that_may_be_labels_or_ids(sets):
    with pytest.warns(UserWarning, match="'rule=labels' or apart='rule=names'"):
        sets("rule", NUMBERS, column="5,5,,6,6,")
    for table in "5,1\n6,1", "node,set\n5,1\n6,2":
        with pytest.warns(UserWarning, match="'r.csv=labels' or"):
            sets("r.csv", NUMBERS, table=table)
    assert sets("rule=labels", NUMBERS, column="5,5,,6,6,") == "01 34"
    assert sets("rule=names", NUMBERS, column="5,5,,6,6,") == "04 14 35 45"
    assert sets("rule", NUMBERS, column="5,,4,,,") == "04 23"
    assert sets("r.csv", NUMBERS, table="u,v\n1,5\n2,5") == "04 14"
    assert sets("r.csv", NUMBERS, table="1,5\n2,6") == "04 15"
    assert sets("r.csv=names", NUMBERS, table="1,5\n2,5") == "04 14"
    assert sets("r.csv=labels", NUMBERS, table="1,5\n2,5") == "01"


def test_households_are_not_people(run):
    given = files(NUMBERS, ",,1,1,2,2")
    result = run("teams n.csv --n-teams 2 --apart rule", given)
    assert "2 pairs to keep apart from the labels in 'rule'" in result.account
    assert "--apart 'rule=labels' or --apart 'rule=names'" in result.err


@pytest.mark.parametrize(
    ("source", "given", "warning", "expected"),
    [
        ("rule", {}, "binds nobody", ""),
        ("rule=labels", {"column": "p,q,r,,,"}, "no two share a label", ""),
        ("r.csv", {"table": "Ari\nBo\n"}, "binds nobody", ""),
        ("rule", {"column": "NA,NA,b,b,,"}, "pass missing_value 'NA'", "01 23"),
        ("r.csv", {"table": "Ari,Zed\nBo,Dev"}, r"lacks \('Zed'\)", "13"),
        ("r.csv", {"table": "Zed,Ari\nBo,Dev"}, r"lacks \('Zed'\)", "13"),
        ("r.csv", {"table": "a,why,b\nAri,feud,Bo"}, "'why' is not .*=1,3", "01"),
    ],
)
def test_warnings(sets, source, given, warning, expected):
    with pytest.warns(UserWarning, match=warning):
        assert sets(source, **given) == expected


def test_columns_of_a_table_can_be_chosen(sets):
    table = "a,why,b\nAri,feud,Bo\nCleo,feud,Dev"
    assert sets("r.csv=1,3", table=table) == sets("r.csv=a,b", table=table) == "01 23"
    assert sets("r.csv=a,why", table=table) == "02"


def test_a_misspelt_name_is_no_leaver(sets):
    with pytest.raises(ValueError, match=r"'Cleoo' is nobody .* nearest: 'Cleo'"):
        sets("r.csv", table="Ari,Bo\nDev,Cleoo")
    with pytest.raises(ValueError, match="'Cleoo' is nobody"):
        sets("rule", column="Cleoo,,,Eda,,")


@pytest.mark.parametrize("command", COMMANDS.values())
def test_each_command_says_what_it_understood(run, command):
    given = files(table="a,b\nAri,Bo\nAri,Cleo") | {"p.csv": "id,place\nDev,1\nEda,2"}
    result = run(f"{command} --apart r.csv --pinned p.csv --json", given)
    assert result.status == 0
    assert "2 pairs to keep apart from 'r.csv'" in result.account
    assert "2 fixed places from 'p.csv'" in result.account
    assert "--pinned binds nobody" in run(f"{command} --pinned rule").err


@pytest.mark.parametrize("command", [COMMANDS["detect"], COMMANDS["teams"]])
def test_a_result_does_not_replace_a_table_with_a_stated_reading(run, command):
    result = run(f"{command} --apart r.csv=names -o r.csv", files(table="Ari,Bo"))
    assert "would overwrite an input" in result.error


def test_communities_are_read_as_groups_are(run):
    def score(labels, flags=""):
        rows = map(",".join, zip(NAMES, labels.split(), strict=True))
        given = files(table="\n".join(["node,community", *rows]))
        line = "score e.csv --nodes n.csv --attr sex --communities r.csv --json"
        return run(line + flags, given)

    plain = score("0 0 0 1 1 1").json
    assert score("0 0.0 0 1.0 1.0 1.000e+00").json == plain
    assert score("0 0 0 1 1 1", " --missing-value 0").json == plain
    assert "'NA' counts as a community" in score("0 0 NA 1 NA 1").err
    assert "no community to 2" in score("0 0 NA 1 NA 1", " --missing-value NA").error
    assert "no community to 1" in score("0 0 -9.0 1 1 1", " --missing-value=-9").error
