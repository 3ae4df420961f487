import io
import pickle
import random
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import nx_fairmod as fm
from nx_fairmod import plot

matplotlib = pytest.importorskip("matplotlib")
Figure = pytest.importorskip("matplotlib.figure").Figure

PATH, GENDER = nx.path_graph(8), list("fffmfmmm")
HALVES = [range(4), range(4, 8)]
PARTITION_PLOTS = [plot.composition, plot.network]


@pytest.fixture
def ax():
    return Figure().subplots()


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_import_is_light():
    code = (
        "import sys, nx_fairmod; nx_fairmod.plot.network;"
        "print({'matplotlib', 'pandas', 'igraph', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"set()"


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        plot.network(PATH, HALVES, GENDER)


def test_composition_draws_the_shares(ax):
    assert plot.composition(PATH, HALVES, GENDER, ax=ax) is ax
    women, men = ax.containers
    assert [bar.get_width() for bar in women] == [0.5, 0.75, 0.25]
    assert [bar.get_x() for bar in men] == [0.5, 0.75, 0.25]
    assert legend_of(ax) == ["f", "m"]
    ticks = [text.get_text() for text in ax.get_yticklabels()]
    assert ticks == ["network (8)", "0 (4)", "1 (4)"]


def test_composition_says_what_it_leaves_out(ax):
    nodes = np.arange(400)
    plot.composition(nx.path_graph(400), nodes // 4, nodes % 40, ax=ax)
    assert "20 of 100" in ax.get_ylabel()
    assert legend_of(ax)[-1] == "33 other groups"
    widths = [[bar.get_width() for bar in bars] for bars in ax.containers]
    assert np.sum(widths, axis=0) == pytest.approx(np.ones(21))


def test_network_keeps_nodes_and_communities_apart(ax):
    G = nx.karate_club_graph()
    labels = np.array([0] * 20 + [1] * 10 + [2, 2, 3, 4])
    assert plot.network(G, labels, "club", ax=ax) is ax
    discs, edges, nodes = ax.collections
    positions = np.asarray(nodes.get_offsets())
    assert pdist(positions).min() > 1.2
    assert len(edges.get_segments()) == G.number_of_edges()
    for label, disc in enumerate(discs.get_paths()):
        assert np.array_equal(disc.contains_points(positions), labels == label)
    colors = map(tuple, nodes.get_facecolor())
    clubs = nx.get_node_attributes(G, "club").values()
    assert len(set(zip(colors, clubs, strict=True))) == 2


def test_network_is_repeatable_and_leaves_shared_generators_alone(monkeypatch):
    def positions(**options):
        G, ax = nx.karate_club_graph(), Figure().subplots()
        plot.network(G, [set(G)], "club", ax=ax, **options)
        return ax.collections[-1].get_offsets().tolist()

    # Even to seed a generator and restore it would disturb another thread.
    for name in "seed", "setstate":
        monkeypatch.delattr(random, name)
    monkeypatch.delattr(igraph, "set_random_number_generator")
    state = random.getstate()
    assert positions() == positions() != positions(seed=1)
    assert random.getstate() == state


@pytest.mark.parametrize("draw", PARTITION_PLOTS)
def test_users_text_stays_text(draw, ax):
    draw(PATH, ["$1_$"] * 4 + ["b"] * 4, ["$10-$20", "_other"] * 4, ax=ax)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg := io.StringIO(), format="svg")
    for text in (">$10-$20<", ">_other<", ">$1_$"):
        assert text in svg.getvalue()


@pytest.mark.parametrize("draw", PARTITION_PLOTS)
@pytest.mark.parametrize(
    "G",
    [nx.empty_graph(3), igraph.Graph.Ring(3), nx.adjacency_matrix(nx.path_graph(3))],
)
def test_any_graph_with_ignored_nodes(draw, G, ax):
    draw(G, [0, 0, 1], ["f", "m", None], ax=ax, missing="ignore")
    ax.figure.draw_without_rendering()
    assert legend_of(ax)[:2] == ["f", "m"]


def test_merge_history(ax):
    tree = fm.fair_greedy_dendrogram(nx.karate_club_graph(), "club")
    assert plot.merge_history(tree, ax=ax, alpha=4) is ax
    modularity, ratio, stop = ax.lines
    assert np.array_equal(modularity.get_ydata(), tree.modularity)
    assert np.array_equal(ratio.get_ydata(), tree.fairness_ratio)
    assert stop.get_xdata()[0] == len(tree.cut(alpha=4))
    (threshold,) = ax.figure.axes[1].lines
    counts, needed = threshold.get_data()
    assert counts[needed >= 4][0] == stop.get_xdata()[0]
    assert needed.max() == tree.alpha_threshold[:-1].max()


def test_frontier(ax):
    points = fm.fairness_frontier(nx.karate_club_graph(), "club", seed=0, effort=0)
    assert plot.frontier(points, ax=ax, label="club") is ax
    expected = sorted([point.fairness_ratio, point.modularity] for point in points)
    assert ax.lines[0].get_xydata().tolist() == expected
    assert ax.get_ylim()[0] <= 0
    assert legend_of(ax) == ["club"]


@pytest.mark.parametrize(
    ("draw", "arguments", "error", "message"),
    [
        (plot.composition, (nx.Graph(), [], "group"), ValueError, "no nodes"),
        (plot.merge_history, (PATH,), TypeError, "fair_greedy_dendrogram"),
        (plot.subcommunities, (PATH,), TypeError, "fairness_report"),
        (plot.frontier, (PATH,), TypeError, "fairness_frontier"),
        (plot.frontier, ([],), ValueError, "empty"),
    ],
)
def test_names_the_fault(draw, arguments, error, message):
    with pytest.raises(error, match=message):
        draw(*arguments)


def test_frontier_of_an_average_with_a_single_partition():
    ax, measure = Figure().subplots(), "fairness_modularity"
    pairs = [0, 0.1], [1e-4, 0.4], [0.1, 0.5]
    points = [fm.FrontierPoint(0, q, 0, qp, 0, []) for qp, q in pairs]
    plot.frontier(points, measure=measure, ax=ax, label="curve", chosen=0.01)
    other = points[1]._replace(modularity=0.3, fairness_modularity=1e-6)
    plot.frontier(other, measure=measure, ax=ax, label="point")
    assert ax.lines[0].get_xydata().tolist() == list(pairs)
    assert ax.lines[-1].get_xydata().tolist() == [[1e-6, 0.3]]
    assert [ring.get_offsets().tolist() for ring in ax.collections] == [[pairs[1]]]
    assert legend_of(ax) == ["curve", "point"]
    assert ax.get_xlim()[0] < 0 < 0.1 < ax.get_xlim()[1]


def test_frontier_shows_plain_modularity_and_the_chosen_point():
    def drawn(points, **options):
        ax = plot.frontier(points, ax=Figure().subplots(), **options)
        rings = [ring.get_offsets()[0].tolist() for ring in ax.collections]
        return ax.lines[1].get_ydata()[0], ax.texts[0].get_text(), rings

    pairs = (0, 0.5), (0.85, 0.4), (0.95, 0.3)
    points = [fm.FrontierPoint(ratio, q, ratio, 0, 0, []) for ratio, q in pairs]
    assert drawn(points) == (0.5, "plain modularity 0.500", [[0.85, 0.4]])
    assert drawn(points, plain=0.6, chosen=points[2])[::2] == (0.6, [[0.95, 0.3]])
    assert drawn(points[1:], chosen=None) == (0.4, "highest modularity 0.400", [])
    assert drawn(points, chosen=0.99)[2] == []
    with pytest.raises(ValueError, match="chosen"):
        drawn(points, chosen=80)


def test_overlaid_frontiers_have_no_notes_and_only_the_rings_asked_for(ax):
    points = [fm.FrontierPoint(r, 0.5 - r / 9, r, 0, 0, []) for r in (0, 0.85, 0.95)]
    plot.frontier(points, ax=ax)
    assert (len(ax.collections), len(ax.texts)) == (1, 2)
    plot.frontier(points, ax=ax)
    assert (len(ax.collections), len(ax.texts)) == (0, 0)
    plot.frontier(points, ax=ax, chosen=0.9)
    plot.frontier(points, ax=ax)
    assert (len(ax.collections), len(ax.texts)) == (1, 0)


def test_tiles_have_the_sizes_and_mixes_of_the_subcommunities(ax):
    G = nx.disjoint_union_all(map(nx.complete_graph, [2, 6, 4]))
    report = fm.fairness_report(G, [range(8), range(8, 12)], list("mmffffffffmm"))
    assert plot.subcommunities(report, ax=ax) is ax
    women, men = (
        np.array([path.get_extents().bounds for path in layer.get_paths()])
        for layer in ax.collections[:2]
    )
    # Each is (left, top, width, height), and the last is the whole network.
    assert women[:2] == pytest.approx(np.array([[0, 0.6, 0.75, 0.8], [0, 1.6, 1, 0.4]]))
    assert men[:2] == pytest.approx(np.array([[0.75, 0.6, 0.25, 0.8], [0, 2, 1, 0.4]]))
    assert women[2, 3] == pytest.approx(2 * men[2, 3])
    assert legend_of(ax) == ["f", "m"]
    with pytest.raises(ValueError, match="pickled report has no graph"):
        plot.subcommunities(
            pickle.loads(pickle.dumps(fm.fairness_report(PATH, HALVES, GENDER)))
        )


def test_tiles_of_several_attributes_and_of_counts():
    people = fm.Counts([[0, 0]] * 4 + [[1, 2]] * 4)
    for attr, panels in (fm.Separately(GENDER, [0, 1] * 4), 2), (people, 0):
        report = fm.fairness_report(PATH, HALVES, attr)
        ax = plot.subcommunities(report, ax=Figure().subplots(), max_communities=1)
        ax.figure.draw_without_rendering()
        assert len(ax.child_axes) == panels
        assert "1 of 2" in (ax.child_axes or [ax])[0].get_ylabel()


@pytest.mark.parametrize("draw", PARTITION_PLOTS)
def test_eighteen_groups_stay_apart(draw):
    nodes = np.arange(180)
    pyplot = pytest.importorskip("matplotlib.pyplot")
    ax = draw(nx.path_graph(180), nodes % 4, nodes % 18)
    ax.figure.draw_without_rendering()
    pyplot.close(ax.figure)
    assert legend_of(ax) == list(map(str, range(18)))
    assert ax.figure.bbox.contains(*ax.get_legend().get_window_extent().min)


def test_network_names_only_discs_that_have_the_room(ax):
    labels = np.append(np.zeros(600, int), np.arange(900) // 3 + 1)
    plot.network(nx.path_graph(1500), labels, labels % 2, ax=ax)
    assert [text.get_text() for text in ax.texts] == ["0"]


def test_network_draws_neighbours_close(ax):
    G = nx.grid_2d_graph(12, 12)
    plot.network(G, [set(G)], [0] * 144, ax=ax)
    _, edges, nodes = ax.collections
    lengths = [np.hypot(*(a - b)) for a, b in edges.get_segments()]
    assert np.mean(lengths) < pdist(nodes.get_offsets()).mean() / 2
