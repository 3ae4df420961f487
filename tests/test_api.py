"""What has been released stays as it is, and the package keeps its shape."""

import ast
import dataclasses
import inspect
import re
import subprocess
import sys
import tomllib
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import pytest

import nx_fairmod as fm
from nx_fairmod._promises.registry import KINDS
from nx_fairmod.cli import _arguments

ROOT = Path(__file__).resolve().parents[1]

SCORE = "G, communities, attr, *, missing='raise'"
AVERAGES = "max_awd=None, max_fairness_modularity=None, min_tie_ratio=None"
NODES = "pinned=None, together=(), apart=(), never_alone=(), means=()"
SIGNATURES = {
    "average_wasserstein_distance": SCORE,
    "balance": SCORE,
    "compare_communities": "G, before, after, attr=None, *, missing='raise'",
    "fair_greedy_dendrogram": "G, attr, weight=None, resolution=1, *, strict=False, "
    "missing='raise', progress=False",
    "fair_greedy_modularity_communities": "G, attr, weight=None, resolution=1, "
    "cutoff=1, best_n=None, *, alpha='auto', strict=False, refine=False, "
    "missing='raise', progress=False",
    "fair_leiden_communities": "G, attr, weight='weight', resolution=1, "
    "max_level=None, seed=None, *, metric='modularity', min_ratio='auto', slack=0, "
    f"{AVERAGES}, shares=None, n_communities=None, "
    "min_size=None, max_size=None, "
    f"connected=False, min_neighbors=0, {NODES}, initial=None, effort=1, "
    "n_starts=1, n_jobs=None, missing='raise', progress=False",
    "fair_leiden_partitions": "G, attr, weight='weight', resolution=1, seed=None, *, "
    "max_sizes=None, metric='modularity', min_ratio='auto', slack=0, "
    f"{AVERAGES}, shares=None, min_size=None, connected=False, "
    "min_neighbors=0, effort=1, n_jobs=None, missing='raise', progress=False",
    "fair_louvain_partitions": "G, attr, weight='weight', resolution=1, "
    "threshold=1e-07, seed=None, *, max_sizes=None, min_ratio='auto', slack=0, "
    f"{AVERAGES}, effort=1, n_jobs=None, missing='raise', progress=False",
    "fair_lfr_graph": "n=1000, tau1=2, tau2=1.1, mu=0.1, *, min_degree=20, "
    "max_degree=100, min_community=None, max_community=None, shares=(0.5, 0.5), "
    "skew=0, seed=None",
    "fair_louvain_communities": "G, attr, weight='weight', resolution=1, "
    "threshold=1e-07, max_level=None, seed=None, *, min_ratio='auto', slack=0, "
    f"{AVERAGES}, effort=1, missing='raise', progress=False",
    "fair_partition": "G, attr, parts, *, min_ratio='auto', slack=0, "
    f"{AVERAGES}, shares=None, tolerance=0.03, connected=False, {NODES}, "
    "weight='weight', effort=1, seed=None, n_jobs=None, "
    "missing='raise', progress=False",
    "fairness_frontier": "G, attr, *, measure='fairness_ratio', bounds=None, "
    "ratios=None, weight='weight', resolution=1, "
    f"seed=None, metric='modularity', min_ratio='auto', slack=0, {AVERAGES}, "
    "shares=None, n_communities=None, min_size=None, max_size=None, "
    f"connected=False, min_neighbors=0, {NODES}, effort=1, n_starts=1, "
    "n_jobs=None, missing='raise', progress=False",
    "fairness_modularity": "G, communities, attr, *, normalized=False, missing='raise'",
    "fairness_ratio": SCORE,
    "fairness_report": "G, communities, attr, *, weight='weight', resolution=1, "
    "missing='raise'",
    "fairness_test": "G, communities, attr, *, n_resamples=9999, seed=None, "
    "missing='raise'",
    "form_teams": "G, n_teams=None, *, size=None, balance=(), means=(), "
    "never_alone=(), together=(), apart=(), pinned=None, team_names=None, "
    "min_friends=1, "
    "weight='weight', strict=False, effort=1, seed=None, n_jobs=None, "
    "progress=False",
    "group_modularity": "G, communities, attr, *, weight='weight', resolution=1, "
    "normalized=False, missing='raise'",
    "tie_ratio": "G, communities, attr, *, weight='weight', missing='raise'",
    "community_cores": "G, partitions, *, weight='weight'",
    "knn_graph": "X, groups, k=10, *, standardize=True",
    "proportional_balance": SCORE,
    "protected_group_network": "G, attr, *, missing='raise'",
    "read_roster": "path, *, id=None, friends=None, apart=None, together=None, "
    "pinned=None, ignore=(), missing_value=(), sheet=None, encoding=None, "
    "decimal=None, keep_case=False",
    "read_graph": "path, nodes=None, *, format=None, directed=None, weight='weight', "
    "source=None, target=None, friends=(), id=None, key=None, bands=None, "
    "missing_value=(), encoding=None, decimal=None, sheet=None, node_sheet=None, "
    "keep_case=False",
    "rebalance_communities": "G, communities, attr, *, min_ratio='auto', slack=0, "
    f"{AVERAGES}, shares=None, "
    "weight='weight', resolution=1, seed=None, n_communities=None, min_size=None, "
    f"max_size=None, connected=False, min_neighbors=0, {NODES}, "
    "effort=1, missing='raise'",
    "plot.composition": "G, communities, attr, *, ax=None, max_communities=20, "
    "missing='raise'",
    "plot.subcommunities": "report, *, ax=None, max_communities=12",
    "plot.flows": "change, *, ax=None, max_communities=12",
    "plot.frontier": "points, *, measure='fairness_ratio', ax=None, label=None, "
    "plain=None, chosen='auto'",
    "plot.merge_history": "dendrogram, *, ax=None, alpha='auto'",
    "plot.network": "G, communities, attr, *, ax=None, seed=0, missing='raise'",
    "FairDendrogram.cut": "self, alpha=None, *, n_communities=None",
    "FairDendrogram.level": "self, alpha='auto'",
    "FairDendrogram.to_igraph": "self",
    "FairDendrogram.to_linkage": "self",
    "FairnessReport.to_dict": "self",
    "FairnessReport.to_html": "self, *, plain=None, settings=None, min_ratio='auto', "
    "slack=0, title='Fairness audit', change=None, second_seed=None, "
    "earlier=None, members=False, anonymous=False, **promises",
    "FairnessReport.violations": "self, **promises",
    "FairnessReport.to_pandas": "self",
    "FairnessReport.to_string": "self, *, plain=None",
    "Teams.to_dict": "self",
    "Teams.to_html": "self, *, private=False",
    "Teams.to_pandas": "self",
    "estimator.FairClustering": "n_clusters=None, *, method='leiden', "
    f"min_ratio='auto', slack=0, {AVERAGES}, shares=None, min_size=None, "
    f"max_size=None, connected=False, min_neighbors=0, {NODES}, effort=1, "
    "resolution=1, affinity='nearest_neighbors', n_neighbors=10, "
    "metric='euclidean', missing='raise', random_state=None",
    "estimator.FairClustering.fit": "self, X, y=None, *, sensitive_features=None",
    "estimator.FairKFold": "graph, n_splits=5, min_ratio=0.95, random_state=None, "
    "*, attr=None",
}
CLASSES = {
    "CommunityComparison",
    "Counts",
    "Separately",
    "FairnessTestResult",
    "FairDendrogram",
    "FairnessReport",
    "FairnessWarning",
    "FrontierPoint",
    "Violation",
}

COMMON_FLAGS = (
    "-h --help --nodes --attr --missing --resolution --seed --json --plot --directed "
    "--undirected --weight --unweighted --source --target --id --missing-value "
    "--encoding --decimal --format --friends --key --sheet --node-sheet --bands "
    "--keep-case --count --separately --drop-isolates"
)
POLICY_FLAGS = "--shares --pinned --together --apart --never-alone --mean"
PROMISE_FLAGS = (
    f"{POLICY_FLAGS} --min-ratio --slack --max-awd --max-fairness-modularity "
    "--n-communities --min-size --max-size --connected --min-neighbors --min-tie-ratio"
)
REPORT_FLAGS = f"{COMMON_FLAGS} --no-attr --plot-kind --html --anonymous --members"
FLAGS = {
    "detect": f"{REPORT_FLAGS} {PROMISE_FLAGS} -o --output --method --metric "
    "--n-starts --n-jobs --threshold --max-level --alpha --cutoff --best-n --strict "
    "--refine --levels --max-sizes --effort --initial",
    "split": f"{REPORT_FLAGS} {POLICY_FLAGS} -o --output --parts --tolerance "
    "--min-ratio --slack --n-jobs --connected --effort --max-awd "
    "--max-fairness-modularity --min-tie-ratio",
    "score": f"{REPORT_FLAGS} {PROMISE_FLAGS} --communities --strict",
    "rebalance": f"{REPORT_FLAGS} {PROMISE_FLAGS} --communities -o --output --effort",
    "compare": f"{COMMON_FLAGS} --before --after -o --output --html --anonymous",
    "frontier": f"{COMMON_FLAGS} {PROMISE_FLAGS} --ratios --n-jobs --metric "
    "--effort --measure --bounds --n-starts",
    "teams": "-h --help -o --output --html --json --strict --effort --seed --n-teams "
    "--size --min-friends --never-alone --balance --mean --id --friends --apart "
    "--together --pinned --missing-value --sheet --encoding --decimal --ignore "
    "--keep-case --private-html --n-jobs",
}

#: A module imports only from its own layer and those after it.
LAYERS = [
    {"__main__", "cli", "backend"},
    {"__init__", "_compat"},
    {"plot", "estimator"},
    {"io"},
    {"report", "teams", "frontier", "nested", "generators"},
    {"greedy", "dendrogram", "leiden", "rebalance", "partition"},
    {"measures", "other_measures"},
    {"_solve"},
    {"_exact"},
    {"_promises"},
    {"_display", "_search"},
    {"_constraints"},
    {"_convert"},
    {"_kernels"},
]


def bare_signature(function):
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return str(inspect.Signature(bare))[1:-1]


def test_public_names():
    top = {name.partition(".")[0] for name in SIGNATURES}
    assert sorted(fm.__all__) == sorted(top - {"estimator"} | CLASSES)


def test_import_paths():
    paths = {
        "measures": "fairness_modularity fairness_ratio protected_group_network "
        "average_wasserstein_distance",
        "other_measures": "balance group_modularity proportional_balance",
        "report": "FairnessReport fairness_report",
    }
    for module, names in paths.items():
        for name in names.split():
            assert getattr(getattr(fm, module), name) is getattr(fm, name)


def test_signatures():
    found = {}
    for owner in fm, fm.plot, fm.FairDendrogram, fm.FairnessReport, fm.Teams:
        prefix = "" if owner is fm else owner.__name__.rpartition(".")[2] + "."
        for name in getattr(owner, "__all__", vars(owner)):
            if name[0] != "_" and inspect.isfunction(member := getattr(owner, name)):
                found[prefix + name] = bare_signature(member)
    for name in fm.estimator.__all__:
        found[f"estimator.{name}"] = bare_signature(getattr(fm.estimator, name))
    fit = fm.estimator.FairClustering.fit
    found["estimator.FairClustering.fit"] = bare_signature(fit)
    assert found == SIGNATURES


def test_fields_of_results():
    scores = ("modularity", "fairness_ratio", "fairness_modularity", "awd")
    assert fm.FrontierPoint._fields == ("min_ratio", *scores, "communities")
    fields = {field.name for field in dataclasses.fields(fm.FairnessReport)}
    assert {name for name in fields if name[0] != "_"} == set(scores)
    assert issubclass(fm.FairnessWarning, UserWarning)


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capsys):
    with pytest.raises(SystemExit):
        _arguments.parse_arguments([command, "--help"])
    entries = re.findall(r"^  (-\S*(?: ?\S+)*)", capsys.readouterr().out, re.MULTILINE)
    flags = re.findall(r"(?:^|, )(--?[a-z][a-z-]*)", ", ".join(entries))
    assert sorted(flags) == sorted(FLAGS[command].split())


def test_importing_loads_nothing_heavy():
    code = "import sys, nx_fairmod; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert not {"numba", "igraph", "pandas", "matplotlib", "jinja2"} & set(
        loaded.split()
    )


def imports_of(path):
    """Yield the full name of everything that a file imports, even in a function."""
    package = ".".join(path.parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way():
    depth = {name: i for i, layer in enumerate(LAYERS) for name in layer}
    for path in (ROOT / "nx_fairmod").rglob("*.py"):
        part = path.relative_to(ROOT).parts[1].removesuffix(".py")
        assert part in depth, f"add {part} to LAYERS"
        for name in imports_of(path):
            library, target, *_ = *name.split("."), "__init__"
            if library == "nx_fairmod":
                layer = depth.get(target, depth["__init__"])
                assert layer >= depth[part], f"{path} imports {name}"
            if part == "_kernels":
                assert library not in ("networkx", "igraph", "pandas"), path


def test_no_imports_form_a_circle():
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path
        for path in (ROOT / "nx_fairmod").rglob("*.py")
    }
    imports = nx.DiGraph()
    for module, path in paths.items():
        for name in imports_of(path):
            parent = name.rpartition(".")[0]
            targets = name, f"{name}.__init__", parent, f"{parent}.__init__"
            imports.add_edge(module, next((t for t in targets if t in paths), name))
    assert next(nx.simple_cycles(imports), None) is None


def test_only_the_registry_picks_a_promise_by_its_class():
    kinds = "|".join(kind.__name__ for kind in KINDS)
    for layer in "_solve", "_exact", "_search", "_constraints", "report", "cli":
        for path in (ROOT / "nx_fairmod" / layer).rglob("*.py"):
            names = (name.rpartition(".")[2] for name in imports_of(path))
            assert not any(re.fullmatch(kinds, name) for name in names), path


def test_the_oldest_versions_tested_are_those_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    declared = project["dependencies"] + extras["plot"] + extras["sklearn"]
    pins = (ROOT / ".ci" / "oldest.txt").read_text("utf-8").splitlines()[1:]
    floors = [pin.replace("==", ">=") for pin in pins]
    assert sorted(floors) == sorted(d for d in declared if ">=" in d)
