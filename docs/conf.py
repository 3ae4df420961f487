"""Sphinx settings. Build with ``sphinx-build -W docs docs/_build``."""

from nx_fairmod import __version__

project = "nx_fairmod"
release = __version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc"]
exclude_patterns = ["_build"]
default_role = "code"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

# The docstrings describe the types better than the annotations' aliases do.
autodoc_typehints = "none"
autodoc_member_order = "bysource"
add_module_names = False
numpydoc_show_class_members = False

html_theme = "furo"
html_title = f"nx_fairmod {release}"
html_show_copyright = False
