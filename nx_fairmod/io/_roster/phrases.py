"""Match text against the closed set of phrases in ``phrases.txt``.

A text matches only as a whole. A word that the file does not foresee, which might
reverse the meaning, therefore leaves a header without a role. The manual's page on
headers explains the notation and includes the file.
"""

import re
import unicodedata
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from .._tables.cells import ERROR

#: The roles that say who a person is, and those of wishes and rules.
IDENTITIES = "id", "name", "first name", "last name", "code"
ROLES = "friends", "apart", "together", "pinned"

#: What may stand around a phrase.
_IDENTITY_FRAME = "[<counter>] ({}) [<counter>] [<counter>]"
_ROLE_FRAME = "[<counter>] [<topic>] ({}) [<counter>] [<remark>] [<remark>] [<counter>]"

#: Accents are cut off, and so are apostrophes. These letters do not come apart.
_PLAIN = str.maketrans(
    dict.fromkeys([*map(chr, range(0x300, 0x370)), *"'`\u2018\u2019\u02bc"], "")
    | dict(zip("øłđð\u0131ħæœþ", [*"olddih", "ae", "oe", "th"], strict=True))
)
_BETWEEN_WORDS = re.compile(r"[\s!-/:-@\[-`{-~\u2010-\u201f\u200b\u3001\u30fb]+")
#: Punctuation that means nothing. A lone minus or any other sign may mean "not".
_FILLER = re.compile(
    r"""(?<=\w)(-| [-\u2013] )(?=\w)|[\s\u200b?:.,;()\[\]_*#"\u201c\u201d]"""
)
_COUNTER = re.compile(r"\d+(st\b|nd\b|rd\b|th\b)?")
_BRACKETS = re.compile(r"\([^()]*\)")
#: No phrase has more characters than this.
_LONGEST = 300


class Meaning(NamedTuple):
    """What a header says that its column holds."""

    role: str
    #: Among headers of one role, a lower rank is preferred.
    rank: int = 0
    #: Whether the cells might as well be projects or the labels of groups.
    needs_evidence: bool = False


def words(name: str) -> list[str]:
    """Return the words of a name, without case, accents or punctuation."""
    return list(filter(None, _BETWEEN_WORDS.split(_plain(name))))


@cache
def meaning(header: str) -> Meaning | None:
    """Return the role of a header if all of it is understood."""
    text = stem(header)
    for rank, (section, line) in enumerate(_phrases()):
        role = section.removesuffix("?")
        frame = _ROLE_FRAME if role in ROLES else _IDENTITY_FRAME
        if role in IDENTITIES + ROLES and _matches(frame.format(line), text):
            return Meaning(role, rank, section.endswith("?"))
    # "Name (as in the register)" is a name, but "Name (of a friend)" is someone else's.
    bare = _BRACKETS.sub("", header[:_LONGEST])
    if bare != header and not speaks_of_others(header):
        found = meaning(bare)
        if found and found.role in IDENTITIES:
            return found._replace(rank=found.rank + len(_phrases()))
    return None


def is_neutral(header: str) -> bool:
    """Return whether a header, such as ``Q3`` or ``Response``, says nothing."""
    return _matches("[<counter>] [<remark>]", stem(header))


def speaks_of_others(text: str) -> bool:
    """Return whether any word of `text` is about friends, wishes or refusals."""
    phrase = "<friend>|<choice>|<like>|with|together|apart|separate"
    return is_negative(text) or any(_matches(phrase, word) for word in words(text))


def is_negative(text: str) -> bool:
    """Return whether any word of `text` may turn a name into its opposite."""
    return any(_matches("<not>|no|but|except|without|avoid", w) for w in words(text))


def means_nobody(text: str) -> bool:
    """Return whether `text` is a dash, ``none`` or the like."""
    phrase = f"[{_section('nobody')}]" * 3
    return not ERROR.fullmatch(text) and _matches(phrase, "".join(words(text)))


def is_no_person(text: str) -> bool:
    """Return whether `text` labels a row of totals or the like."""
    return _matches(_section("no person"), stem(text))


def stem(header: str) -> str:
    """Return ``preferredfriend#`` for ``Preferred_Friend 2:``."""
    parts = _COUNTER.split(_plain(header[: _LONGEST + 1]))[::2]
    # Each number becomes 0 for a moment, since a typed # is only filler.
    text = _FILLER.sub("", "0".join(parts)).replace("0", "#")
    return text if len(header) <= _LONGEST else header


def _plain(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.replace("\u00b4", "").casefold())
    return decomposed.translate(_PLAIN)


@cache
def _phrases() -> list[tuple[str, str]]:
    """Return each line of the file with the name of its section."""
    found, section = [], ""
    for line in (files(__package__) / "phrases.txt").read_text("utf-8").splitlines():
        if heading := re.fullmatch(r"\[([a-z ?]+)\]", line):
            section = heading[1]
        elif line:
            found.append((section, line))
    return found


@cache
def _section(name: str) -> str:
    return "|".join(line for section, line in _phrases() if section == name)


def _matches(phrase: str, text: str) -> bool:
    return len(text) <= _LONGEST and _pattern(phrase).fullmatch(text) is not None


@cache
def _pattern(phrase: str) -> re.Pattern[str]:
    """Translate the file's notation, for text without spaces."""
    lines = (line for section, line in _phrases() if section == "words")
    defined = dict(line.split(" = ") for line in lines)
    while "<" in phrase:
        phrase = re.sub(r"<(.*?)>", lambda name: f"({defined[name[1]]})", phrase)
    symbols = str.maketrans({" ": "", "(": "(?:", "[": "(?:", "]": ")?"})
    return re.compile(phrase.replace("(s)", "s?").translate(symbols))
