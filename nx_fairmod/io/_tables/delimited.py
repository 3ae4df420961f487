"""Split text into rows of cells: find the delimiter, and pass over comments."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from .cells import ERROR
from .numbers import is_number

#: The delimiter, a title and the header are looked for in this many rows.
SAMPLE_ROWS = 100
DELIMITERS = "\t;,| "

_SAMPLE_CHARACTERS = 2_000_000
#: Also Excel's hint at the delimiter, and the fences around a pasted table.
_COMMENT = re.compile(r"[ \t]*[#%]+(?: |$)|\"?sep=.\"?$|```\w*$")
_DECLARED = re.compile(r'\s*"?sep=([^"\n])"?\n')
_FIRST = '#% \ts`"'  # of a comment's characters
_SPACES_AND_DECIMAL_COMMA = re.compile(r"\s*([^\s,]+\s+){2,}\d+,\d+\s*")

Row = list[str]


class Splitter:
    """One pass over a text. Only a line that begins a row can be a comment."""

    def __init__(self, text: str, delimiter: str, width: int | None = None) -> None:
        """Without the table's `width`, every line that begins with # is a comment."""
        self.text, self.delimiter, self.width = text, delimiter, width
        #: By row number: the comments, and the ``#`` lines that are kept as rows.
        self.comments: dict[int, str] = {}
        self.hashtags: dict[int, str] = {}
        #: The number of a row whose quotation mark is never closed.
        self.unclosed: int | None = None
        self._number, self._within_row = 1, False

    def rows(self) -> Iterator[tuple[int, Row]]:
        """Yield every row with its number, as a spreadsheet would count it."""
        # Cells stay as they were typed, unless spaces would hide a quotation mark.
        padded = re.compile(rf'(?:^|{re.escape(self.delimiter)}) +"', re.MULTILINE)
        hides_quote = ' "' in self.text and padded.search(self.text) is not None
        skip = self.delimiter == " " or hides_quote
        lines = self._lines()
        for row in csv.reader(lines, delimiter=self.delimiter, skipinitialspace=skip):
            yield self._number, row
            self._number, self._within_row = self._number + 1, False

    def _lines(self) -> Iterator[str]:
        # StringIO would take four bytes for each character.
        for line in io.TextIOWrapper(io.BytesIO(self.text.encode()), "utf-8"):
            if line[0] in _FIRST and not self._within_row and self._is_comment(line):
                self.comments[self._number] = line.strip()
                self._number += 1
                continue
            self._within_row = True
            yield line.replace("\t", " ") if self.delimiter == " " else line
        if self._within_row:
            self.unclosed = self._number

    def _is_comment(self, line: str) -> bool:
        """``#metoo`` may be an id, so it stays if its line has the shape of a row."""
        if _COMMENT.match(line):
            return True
        if line[0] != "#" or ERROR.match(line):
            return False
        spaced = self.delimiter == " "
        fits = len(line.split()) == self.width if spaced else self.delimiter in line
        if self.width is None or not fits:
            return True
        self.hashtags[self._number] = line.strip()
        return False


@contextmanager
def cells_of_any_length() -> Iterator[None]:
    """Lift the csv module's limit of 131,072 characters for a while."""
    before = csv.field_size_limit(2**31 - 1)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def trimmed(row: Row) -> Row:
    """Drop the blank cells at the end of `row`, and return it."""
    while row and not row[-1].strip():
        row.pop()
    return row


def _mix_tabs_and_spaces(lines: list[str]) -> bool:
    """Return whether spaces part numbers within the first two cells between tabs."""
    cells = (cell for line in lines for cell in line.split("\t")[:2])
    are_numbers = all(is_number(word) for line in lines for word in line.split()[:3])
    return are_numbers and any(" " in cell.strip() for cell in cells)


def sniff(text: str, delimiters: str) -> tuple[str, int]:
    """Return the likeliest delimiter, and the most cells in the first rows."""
    text = text[:_SAMPLE_CHARACTERS]
    filled = re.finditer(r"(?m)^[^#%\n].*", text)
    lines = [line[0] for line in islice(filled, SAMPLE_ROWS)]
    with_commas = [line for line in lines if "," in line]
    if declared := _DECLARED.match(text):
        delimiters = declared[1]
    elif with_commas and all(map(_SPACES_AND_DECIMAL_COMMA.fullmatch, with_commas)):
        delimiters = delimiters.replace(",", "")
    elif " " in delimiters and _mix_tabs_and_spaces(lines[len(lines) > 1 :]):
        delimiters = " "
    found = []
    for delimiter in delimiters:
        rows = (row for _, row in Splitter(text, delimiter).rows())
        sample = islice((row for row in rows if "".join(row).strip()), SAMPLE_ROWS)
        widths = [len(trimmed(row) if delimiter == " " else row) for row in sample]
        split = sum(width > 1 for width in widths)
        # Spaces come last, since names hold them. A mark within the cells of one
        # column, such as a decimal comma, splits fewer rows than the delimiter.
        rank = 2 * split <= len(widths), not split, delimiter == " ", -split
        found.append((rank, delimiter, max(widths, default=1)))
    return min(found, key=lambda candidate: candidate[0])[1:]
