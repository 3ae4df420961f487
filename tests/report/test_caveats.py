"""What a guarantee hides is said, and whatever is said is true."""

import html
import pickle
import re
import warnings
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm

CLIQUES = nx.ring_of_cliques(4, 4)
QUARTERS, MIXED = [v // 4 for v in range(16)], list("fm" * 8)


def box(report, **options):
    """Return the sentences at the top of the page."""
    top = re.search(r'(?s)"verdict">(.*?)</div>', report.to_html(**options))[1]
    lines = re.findall("<(?:p|li)>(.*)</", re.sub("</?strong>", "", top))
    return list(map(html.unescape, lines))


def words(report, **options):
    return " ".join(report.to_string(**options).split())


def padded():
    """Return two cliques of one group each, and isolates that can make them fair."""
    G = nx.disjoint_union(nx.complete_graph(6), nx.complete_graph(6))
    G.add_nodes_from(range(12, 24))
    return G, list("f" * 6 + "m" * 12 + "f" * 6)


def test_a_sound_result_gets_no_further_words():
    groups = list("fmfm" * 2 + "fmff" + "fmmm")
    report = fm.fairness_report(CLIQUES, QUARTERS, groups)
    headline, least_fair, chance = box(report, min_ratio=0.5)
    assert headline.startswith("Met: Members in group f are 25% to 75% of every")
    assert least_fair == report.summary
    assert chance.startswith("If the communities were made without the attribute, ")
    assert not re.search("neighbour|single|no mix", words(report))


class TestIsolates:
    G, groups = padded()
    labels = ([0] * 6 + [1] * 6) * 2

    @pytest.mark.parametrize("kind", ["one", "separately", "counts"])
    def test_the_report_gives_the_ratio_without_them(self, kind):
        attr = {
            "one": self.groups,
            "separately": fm.Separately([0, 1] * 12, self.groups),
            "counts": fm.Counts([[3, 0] if g == "f" else [0, 3] for g in self.groups]),
        }[kind]
        report = fm.fairness_report(self.G, self.labels, attr)
        proviso = "Met, but only by counting 12 nodes that have no neighbour: "
        assert box(report)[0].startswith(proviso)
        assert re.match(r"Without them, community . has 0 of", box(report)[1])
        sentence = (
            "Without the 12 nodes that have no neighbour, the fairness ratio is 0.00 "
            "and AWD is 0.50."
        )
        assert sentence in words(report)
        assert sentence in report.to_html(max_awd=0.1)
        assert box(report, max_awd=0.1)[0].startswith(proviso)
        assert "Among nodes" not in words(report)
        figures = report.to_dict()["without_isolates"]
        assert (figures["left_out"], figures["fairness_ratio"]) == (12, 0)

    def test_nodes_whose_ties_are_all_elsewhere_pad_too(self):
        G = self.G.copy()
        G.add_edges_from((v, v + 6) for v in range(12, 18))
        report = fm.fairness_report(G, self.labels, self.groups)
        assert "that have no neighbour in their community: " in box(report)[0]
        assert "in their community, the fairness ratio is 0.00" in words(report)
        assert report.to_dict()["without_isolates"]["fairness_ratio"] == 1

    def test_a_group_of_isolates_is_not_passed_over(self):
        report = fm.fairness_report(self.G, self.labels, [0] * 12 + [1] * 12)
        assert "1.00 and AWD is 0.00. That leaves out 1 whole group." in words(report)

    def test_the_search_warns(self):
        message = "only by counting 12 nodes that have no neighbour.*remove them"
        with pytest.warns(fm.FairnessWarning, match=message) as caught:
            fm.fair_leiden_communities(self.G, self.groups, seed=0)
        assert caught[0].filename == __file__

    def test_harmless_ones_get_no_warning(self):
        with warnings.catch_warnings(action="error"):
            fm.fair_leiden_communities(self.G, [0, 1] * 12, seed=0)
            fm.fair_leiden_communities(self.G, self.groups, min_ratio=0, seed=0)
            fm.fair_leiden_communities(nx.empty_graph(4), [0, 1] * 2, seed=0)

    def test_connected_is_explained_beside_pieces(self):
        report = fm.fairness_report(self.G, self.labels, self.groups)
        kept = "Met, but only within each component of the network: Every community is"
        assert box(report, min_ratio=0, connected=True)[0].startswith(kept)

    def test_shares_get_the_same_caveat_even_when_pickled(self):
        report = fm.fairness_report(self.G, self.labels, self.groups)
        said = box(pickle.loads(pickle.dumps(report)), shares={"f": (0.4, None)})
        assert said[:2] == [
            "Met, but only by counting 12 nodes that have no neighbour: Members in "
            "group f are at least 40% of every community.",
            "Without them, community 1 has 0 of 6 members in group f (0%), below the "
            "40% asked.",
        ]


def test_slack_is_counted(open_page):
    report = fm.fairness_report(CLIQUES, [*QUARTERS[:12], 3, 4, 5, 6], MIXED)
    assert box(report, slack=1)[:2] == [
        "Met, but only through the slack in 4 of 7 communities (25.0% of the nodes): "
        "Members in group f are 40% to 60% of every community (a fairness ratio of "
        "0.8), give or take 1 member.",
        "4 of 7 communities are single nodes.",
    ]
    marked = open_page(report.to_html(slack=1)).locator("tr:has-text('▽') th")
    assert marked.all_inner_texts() == list("3456")
    assert report.to_dict()["singletons"] == 4
    report = fm.fairness_report(CLIQUES, range(16), MIXED)
    assert box(report, slack=1)[0].startswith("Met, but only through the slack: ")
    rows = open_page(report.to_html(slack=1)).locator(".mixes tbody th")
    assert rows.all_inner_texts() == ["(network)", "(16 single nodes)"]


def test_communities_of_ignored_nodes_are_not_called_fair():
    groups = MIXED[:4] + [None] * 12
    report = fm.fairness_report(CLIQUES, QUARTERS, groups, missing="ignore")
    assert box(report) == [
        "All nodes with a group are in one community, so it is fair by definition.",
        "3 of 4 communities hold only nodes without a group, so they have no mix.",
    ]
    assert "0 4 1.00 1 50.0% 50.0% 1 4 - 1 - -" in words(report)
    assert report.to_dict()["ignored_communities"] == 3


def test_communities_without_people_are_not_called_fair():
    people = fm.Counts([[2, 1]] * 8 + [[0, 0]] * 8)
    assert box(fm.fairness_report(CLIQUES, QUARTERS, people))[:3] == [
        "Met, but only where there is a mix: People in group 2 are 26.6% to 41.7% of "
        "every community (a fairness ratio of 0.8).",
        "2 of 4 communities hold nobody, so they have no mix.",
        "Every community that has a mix has exactly the mix of the whole network.",
    ]


def test_what_holds_for_one_attribute_is_not_said_of_all():
    both = fm.Separately(MIXED, MIXED[:4] + [None] * 12)
    assert fm.fairness_report(CLIQUES, QUARTERS, both, missing="ignore").summary == (
        "By attribute 1, every community has exactly the mix of the whole network. By "
        "attribute 2, all nodes with a group are in one community, so it is fair by "
        "definition."
    )


def test_a_single_community_is_explained():
    assert box(fm.fairness_report(CLIQUES, [0] * 16, ["x", *MIXED[1:]])) == [
        "All nodes are in one community, so it is fair by definition.",
        "Group x has a single member, so any split of the groups would have a fairness "
        "ratio of 0.",
    ]


def test_a_broken_promise_is_the_headline():
    report = fm.fairness_report(CLIQUES, QUARTERS, MIXED)
    assert box(report, min_size=5)[1] == "Community 0 has 4 members, below the 5 asked."
    report = fm.fairness_report(CLIQUES, QUARTERS, sorted(MIXED))
    assert box(report, min_size=4)[0].startswith("Not met in 4 of 4 communities")


def test_a_small_group_gets_advice_that_helps():
    G, search = nx.ring_of_cliques(8, 6), fm.fair_leiden_communities
    with pytest.warns(fm.FairnessWarning, match=r"max_awd=0.1; pool") as caught:
        assert len(search(G, ["rare"] + ["f", "m"] * 23 + ["f"], seed=0)) == 1
    assert not re.search("slack|bands", str(caught[0].message))
    with pytest.warns(fm.FairnessWarning, match="make bands"):
        search(G, [20 + v % 30 for v in G], seed=0)


def test_a_second_seed_and_who_moved(open_page):
    report = fm.fairness_report(CLIQUES, QUARTERS, MIXED)
    near = fm.compare_communities(CLIQUES, [1, *QUARTERS[1:]], QUARTERS, MIXED)
    far = fm.compare_communities(CLIQUES, QUARTERS, [0, 1, 2, 3] * 4)
    assert "largely arbitrary" in " ".join(box(report, second_seed=far))
    assert box(report, change=near, second_seed=near) == box(report)
    text = open_page(report.to_html(change=near, second_seed=near), 360).inner_text(
        "body"
    )
    section = " ".join(text.split("Who moved")[1].split())
    assert "1 of 16 nodes moved" in section
    assert "f 8 1 12.5% m 8 0 0.0%" in section
    assert "With a second seed, 6.2% of the nodes are in another" in section
    assert "arbitrary" not in text
    with pytest.raises(TypeError, match="change must be the result of"):
        report.to_html(change=report)
    with pytest.raises(ValueError, match="second_seed compares other communities"):
        report.to_html(second_seed=fm.compare_communities(CLIQUES, MIXED, MIXED))


def test_a_slight_loss_of_ties_is_not_denied():
    G = nx.path_graph(4)
    nx.set_edge_attributes(G, {(0, 1): 1e5, (2, 3): 1e5}, "weight")
    plain, report = (
        fm.fairness_report(G, x, ["f", "m", "f", "m"]) for x in ([0] * 4, [0, 0, 1, 1])
    )
    assert "No group keeps noticeably fewer" in words(report, plain=plain)


def passes(rows, members, ratio, slack):
    """Return whether some of the rows, which all have a group, reach the ratio."""
    counts, overall = Counter(members["group"]), Counter(rows["group"])
    fair = {g: Fraction(len(members) * n, len(rows)) for g, n in overall.items()}
    return all(
        x * ratio - slack <= counts[g] <= x / ratio + slack for g, x in fair.items()
    )


@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(st.integers(0, 3), st.sampled_from([*"aabbc", None])), max_size=12
    ),
    st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)), max_size=14),
    st.sampled_from([Fraction(1, 2), Fraction(4, 5)]),
    st.sampled_from([0, 1]),
)
def test_every_claim_agrees_with_a_count_by_hand(people, edges, ratio, slack):
    table = pd.DataFrame([(0, "a"), *people], columns=["label", "group"], dtype=object)
    G = nx.empty_graph(len(table))
    G.add_edges_from(edge for edge in edges if max(edge) < len(G))
    labels, groups = table["label"].to_dict(), table["group"].to_dict()
    report = fm.fairness_report(G, labels, groups, missing="ignore")
    facts, text = report.to_dict(), " ".join(box(report, min_ratio=ratio, slack=slack))

    def stated(pattern):
        found = re.search(pattern.format(r"(\d+) of \d+ communities"), text)
        return int(found[1]) if found else 0

    rows = table.dropna()
    parts = [members for _, members in rows.groupby("label")]
    short = sum(not passes(rows, part, ratio, slack) for part in parts)
    saved = sum(not passes(rows, part, ratio, 0) for part in parts) - short
    sizes, choice = (
        Counter(labels.values()),
        min(len(parts), rows["group"].nunique()) > 1,
    )
    assert ("Met" in text) == (choice and not short)
    assert stated("Not met in {}") == short == text.count("% asked.") * bool(short)
    if choice and not short:
        assert ("through the slack" in text) == bool(saved)
        assert stated("through the slack in {}") == saved % len(facts["by_community"])
    assert (
        stated("{} holds? only")
        == facts["ignored_communities"]
        == len(sizes) - len(parts)
    )
    assert facts["singletons"] == list(sizes.values()).count(1)
    assert stated("{} (is a|are) single") == facts["singletons"] * (len(G) > 1)
    assert ("exactly the mix" in text) == (choice and report.fairness_ratio == 1)
    if "Met:" in text or "Every community has" in text:
        assert len(parts) == len(sizes)

    worst = r"community (\d): group (\w) has (\d+) of its (\d+) .* against ([\d.]+)%"
    if found := re.search(worst, report.summary):
        members = rows["group"][rows["label"] == int(found[1])] == found[2]
        overall = (rows["group"] == found[2]).mean()
        assert (int(found[3]), int(found[4])) == (members.sum(), len(members))
        assert found[5] == f"{100 * overall:.1f}"
        low, high = sorted([members.mean(), overall])
        assert low / high == pytest.approx(report.fairness_ratio)
        assert ("whole network" in report.summary) == (len(rows) == len(table))
    assert bool(found) == (report.fairness_ratio < 1)

    homes = {v: {labels[u] for u in G[v] if u != v} for v in G}
    for key, start, nodes in [
        ("without_isolates", "Without the", [v for v in G if homes[v]]),
        ("with_inner_tie", "Among", [v for v in G if labels[v] in homes[v]]),
    ]:
        assert facts[key]["left_out"] == len(G) - len(nodes)
        rest = rows.loc[rows.index.intersection(nodes)]
        if rest.empty:
            assert facts[key]["fairness_ratio"] is None
            assert start not in text
            continue
        scored = G.subgraph(rest.index), rest["label"], rest["group"]
        assert facts[key]["fairness_ratio"] == fm.fairness_ratio(*scored)
        assert facts[key]["awd"] == fm.average_wasserstein_distance(*scored)
        if shown := re.search(start + r"[^.]* ratio is (\d\.\d\d)", text):
            assert 0 <= np.round(fm.fairness_ratio(*scored) - float(shown[1]), 9) < 0.01
    if "but only by counting" in text:
        key = "with_inner_tie" if "in their community:" in text else "without_isolates"
        assert facts[key]["fairness_ratio"] < 0.9 * ratio


def test_a_group_is_blamed_only_near_its_limit():
    G = nx.ring_of_cliques(12, 8)
    groups = ["rare" if v % 16 == 0 else "fm"[v < 48] for v in G]
    together = [range(i, i + 32, 8) for i in (0, 32, 64)]
    with warnings.catch_warnings(action="error"):
        fm.fair_leiden_communities(G, groups, min_size=32, together=together, seed=0)


def test_a_quantity_is_not_advised_to_use_slack():
    incomes = list(range(16))
    with pytest.raises(nx.NetworkXUnfeasible, match=r"make bands.*means") as caught:
        fm.fair_leiden_communities(CLIQUES, incomes, n_communities=2)
    assert "slack" not in str(caught.value)


def test_one_person_is_not_the_group_that_pays():
    groups = ["x", *MIXED[1:]]
    plain = fm.fairness_report(CLIQUES, QUARTERS, groups)
    report = fm.fairness_report(CLIQUES, [3, *QUARTERS[1:]], groups)
    assert re.search("Group [fm] pays most", words(report, plain=plain))
