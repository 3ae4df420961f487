"""polars and pyarrow give the results and errors that pandas gives."""

import networkx as nx
import pandas as pd
import pytest

import nx_fairmod as fm

pl, pa = pytest.importorskip("polars"), pytest.importorskip("pyarrow")
pytestmark = [
    pytest.mark.filterwarnings("error"),
    pytest.mark.usefixtures("uncompiled"),
    pytest.mark.parametrize("make", [pl.DataFrame, pa.table, pa.record_batch]),
]

G = nx.path_graph(6)
HALVES = [{0, 1, 2}, {3, 4, 5}]
PEOPLE = {
    "sex": list("fmfmfm"),
    "gap": ["f", None, "m", "m", "f", "m"],
    "place": [1, None, None, None, None, 0],
    "half": [7, 7, 7, 2, 2, 2],
}
NUMBERS = {"x": [1, 2, 3, 9, 8, 7], "y": [4, 0, 1, 1, 2, 5]}


def report(attr, communities=HALVES, **options):
    return fm.fairness_report(G, communities, attr, **options).to_dict()


def knn(*arguments):
    graph = fm.knn_graph(*arguments, k=2)
    return list(graph.nodes(data=True)), list(graph.edges)


def search(**promises):
    return fm.fair_partition(G, None, 2, effort=0, seed=0, **promises)


@pytest.mark.parametrize(
    "call",
    [
        lambda make: report(make(PEOPLE)["sex"], make(PEOPLE)["half"]),
        lambda make: report(make(PEOPLE)["gap"], missing="ignore"),
        lambda make: report(make(PEOPLE)["gap"], missing="group"),
        lambda make: report(fm.Counts(make(NUMBERS))),
        lambda make: knn(make(NUMBERS | {"sex": PEOPLE["sex"]}), "sex"),
        lambda make: knn(make(NUMBERS)["x"], make(PEOPLE)["gap"]),
        lambda make: search(pinned=make(PEOPLE)["place"]),
        lambda make: search(means=[(make(NUMBERS)["x"], 1)]),
        lambda make: search(never_alone=[(make(PEOPLE)["gap"], "f")]),
        lambda make: str(
            fm.form_teams(G, 2, balance=make({"s": PEOPLE["sex"]}), seed=0)
        ),
    ],
)
def test_the_same_result(make, call):
    assert call(make) == call(pd.DataFrame)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda make: report(make(PEOPLE)["gap"]), "missing for 1 of 6"),
        (lambda make: report(make(PEOPLE)), "one-dimensional"),
        (lambda make: report(PEOPLE["sex"], make(PEOPLE)), "4 labels for 6"),
        (lambda make: report(PEOPLE["sex"], make(PEOPLE)["gap"]), "1 has no label"),
        (lambda make: report(fm.Counts(make({"n": PEOPLE["place"]}))), "no count"),
        (lambda make: knn(make(PEOPLE), "half"), "column 'sex' of X holds 'f'"),
        (lambda make: knn(make(PEOPLE)["place"], PEOPLE["sex"]), "in 4 of 6 rows"),
        (lambda make: knn(make(NUMBERS), make(PEOPLE)), "one-dimensional"),
        (lambda make: search(apart=make({"a": [0, 2], "b": [1, 3]})), "not a table"),
    ],
)
def test_the_same_error(make, call, cause):
    for library in make, pd.DataFrame:
        with pytest.raises((TypeError, ValueError, nx.NetworkXError), match=cause):
            call(library)


def test_rows_without_an_index_stand_in_node_order(make):
    named = nx.path_graph("uvwxyz")
    ratio = fm.fairness_ratio(named, make(PEOPLE)["half"], fm.Counts(make(NUMBERS)))
    assert ratio == fm.fairness_ratio(G, HALVES, fm.Counts(pd.DataFrame(NUMBERS)))
