"""How results are shown, in a terminal and on a page."""

from .._convert.names import captions
from .html import render
from .numbers import show_percent, show_ratio, show_small

__all__ = ["captions", "render", "show_percent", "show_ratio", "show_small"]
