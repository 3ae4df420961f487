"""Run the examples of the README, given as the argument, on an installed copy."""

import doctest
import re
import sys
from pathlib import Path

import networkx as nx

import nx_fairmod

package = Path(nx_fairmod.__file__).parent
assert package.is_relative_to(sys.prefix), f"{package} is not the installed copy"
assert (package / "py.typed").exists()
report = nx_fairmod.fairness_report(nx.path_graph(2), [0, 0], ["f", "m"])
assert "<style>" in report._repr_html_(), "the templates are not installed"
assert "fairmod" in nx.community.louvain_communities.backends

readme = Path(sys.argv[1]).read_text("utf-8")
examples = "\n".join(re.findall(r"(?ms)^```pycon$(.*?)^```$", readme))
test = doctest.DocTestParser().get_doctest(examples, {}, "README.md", None, 0)
assert test.examples, "the README has no pycon example"
sys.exit(doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed > 0)
