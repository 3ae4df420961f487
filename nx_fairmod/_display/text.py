"""Lay out sentences and tables for a terminal."""

import textwrap

#: Text is kept to this many characters a line.
WIDTH = 80
_GAP = "  "


def wrapped(*paragraphs: str) -> str:
    """Return the paragraphs in lines that fit, each starting on a new line."""
    return "\n".join(
        textwrap.fill(text, WIDTH, subsequent_indent="  " * text.startswith("- "))
        for text in filter(None, paragraphs)
    )


def text_width(rows: list[list[str]]) -> int:
    """Return the characters that a line of this table takes."""
    return sum(_widths(rows)) + len(_GAP) * (len(rows[0]) - 1)


def _widths(rows: list[list[str]]) -> list[int]:
    return [max(map(len, column)) for column in zip(*rows, strict=True)]


def aligned(rows: list[list[str]], sides: str = "<") -> str:
    """Return a table. Columns beyond those that `sides` aligns are set right."""
    sides = sides.ljust(len(rows[0]), ">")
    specs = [f"{side}{width}" for side, width in zip(sides, _widths(rows), strict=True)]
    return "\n".join(_GAP.join(map(format, row, specs)).rstrip() for row in rows)
