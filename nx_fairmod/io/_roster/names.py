"""Find the people whom a cell of a roster names, without ever guessing."""

import difflib
import re
import unicodedata
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ..._convert.messages import show, show_some
from .._tables.cells import ERROR
from .._tables.numbers import without_point
from .phrases import is_negative, means_nobody, words

_BETWEEN_PEOPLE = re.compile(r"[;|\r\n\uff1b\u3001]")
#: These part two people only where the whole is nobody's name.
_PERHAPS_BETWEEN = re.compile(r"[/&+]|\band\b", re.IGNORECASE)
_ACCENTED = re.compile(".[\u0300-\u036f]+")
_TOKEN = re.compile(r"[^\s,:()<>\[\]]+")
#: The nearest names are sought among this many on either side in the alphabet.
_WINDOW = 40
#: The least similarity, by difflib, of a name to suggest and of a misspelt name.
_SIMILAR, _MISSPELT = 0.5, 0.8


def name_keys(names: Iterable[str]) -> Iterator[str]:
    """Yield keys that are equal for two spellings of one name.

    Accents are often left out, but different accents make different names.
    """
    seen: dict[str, list[str]] = defaultdict(list)
    for name in names:
        alike, own = seen[" ".join(sorted(words(name))) or name], _accents(name)
        alike.append(name)
        yield next(n for n in alike if own <= _accents(n) or own >= _accents(n))


def _accents(name: str) -> Counter[str]:
    return Counter(_ACCENTED.findall(unicodedata.normalize("NFD", name.casefold())))


class Mention(NamedTuple):
    """A piece of a cell, and everyone whom it fits, by position in the roster."""

    text: str
    people: Sequence[int]


class Directory:
    """Everyone's id, name and any other code, such as an e-mail address."""

    def __init__(
        self, ids: Sequence[str], names: Sequence[str], codes: Iterable[Sequence[str]]
    ) -> None:
        self._ids, self._names = ids, names
        self._exact = {text: person for person, text in enumerate(ids)}
        self._by_code = _index([_code(text)] for text in ids)
        for column in codes:
            self._by_code = _index([_code(text)] for text in column) | self._by_code
        self._words = list(map(words, names))
        self._by_name = _index(map(_spellings, self._words))
        self._by_word = _index(self._words)
        self._fitting: dict[str, list[int]] = {}

    @property
    def keys(self) -> set[str]:
        """Every id and name, as it was typed."""
        return {*self._ids, *self._names} - {""}

    def label(self, person: int) -> str:
        """Return a person's name, with their id if that is something else."""
        name, node = self._names[person], self._ids[person]
        return f"{name} ({node})" if name and name != node else node

    def fault(self, mention: Mention, whole: str) -> str:
        """Return why a mention is not of one other person of the `whole`."""
        text, count = show(mention.text), len(mention.people)
        if count == 1:
            return f"{text} is the person in this very row"
        some = show_some(map(self.label, mention.people or self.nearest(mention.text)))
        if count:
            return f"{text} fits {count:,} people: {some}"
        return f"{text} is nobody in the {whole}" + (some and f"; the nearest: {some}")

    def mentions(self, cells: Iterable[str]) -> list[list[Mention]]:
        """Return whom each cell of one column names."""
        split = ([c] if c in self._exact else _BETWEEN_PEOPLE.split(c) for c in cells)
        pieces = [list(map(str.strip, row)) for row in split]
        commas = [text for row in pieces for text in row if "," in text]
        inverted = sum(bool(self.whole(",".join(t.split(",")[:2]))) for t in commas)
        last_first = 2 * inverted >= len(commas)
        return [self._read_cell(list(filter(None, row)), last_first) for row in pieces]

    def _read_cell(self, pieces: list[str], last_first: bool) -> list[Mention]:
        found = [mention for text in pieces for mention in self._read(text, last_first)]
        # Of "anyone but Ann, Ben", the part "Ben" must not be read on its own.
        if any(not m.people and is_negative(m.text) for m in found):
            return [Mention("; ".join(pieces), [])]
        return found

    def named_within(self, text: str) -> set[int]:
        """Return those whose full name, or capitalised name in a sentence, is in it."""
        typed, tokens = words(text), text.split()
        runs = (typed[i : i + k] for k in (2, 3, 4) for i in range(len(typed) - k + 1))
        found = [self._by_name.get(" ".join(sorted(run)), []) for run in runs]
        addresses = (token.strip(",;").casefold() for token in tokens if "@" in token)
        found += [self._by_code.get(address, []) for address in addresses]
        if any(map(str.islower, tokens)):
            names = (w for t in tokens if t.istitle() for w in words(t) if len(w) > 1)
            found += [self._by_word.get(word, []) for word in names]
        return set().union(*found)

    def nearest(self, text: str, close: bool = False) -> list[int]:
        """Return up to three whose name or id is like `text`; if `close`, very like."""
        near: dict[str, int] = {}
        for turn in _turns(words(text), " "):
            at = bisect(self._alphabet, (turn, 0))
            near.update(self._alphabet[max(0, at - _WINDOW) : at + _WINDOW])
        cutoff = _MISSPELT if close else _SIMILAR
        keys = difflib.get_close_matches(" ".join(words(text)), near, 9, cutoff)
        return list(dict.fromkeys(near[key] for key in keys))[:3]

    @cached_property
    def _alphabet(self) -> list[tuple[str, int]]:
        return sorted(
            (key, person)
            for person, name in enumerate(self._words)
            for key in {*_turns(name, " "), " ".join(words(self._ids[person]))}
        )

    def _read(self, text: str, last_first: bool) -> Iterator[Mention]:
        """Yield the people in a piece that has no sure separator."""
        if ERROR.fullmatch(text):
            yield Mention(text, [])
        elif people := self.whole(text):
            yield Mention(text, people)
        elif means_nobody(text):
            if text.isalpha() and self._fits(text):  # "Na" may be a person too
                yield Mention(text, [])
        elif len(parts := self._parts(text, last_first)) > 1:
            for part in filter(None, map(str.strip, parts)):
                yield from self._read(part, last_first)
        else:
            yield Mention(text, self._fits(text))

    def _parts(self, text: str, last_first: bool) -> list[str]:
        if len(parts := _PERHAPS_BETWEEN.split(text)) > 1:
            return parts
        parts = [part.strip() for part in text.split(",") if part.strip()]
        if len(parts) < 2:
            codes = text.split()
            return codes if all(_code(code) in self._by_code for code in codes) else []
        # "Smith, Ann" may be someone who has left, and must not pass for another Ann.
        unknown = len(parts) == 2 and not all(map(self._fits, parts))
        names = []
        while parts:
            first, pair = parts[0], ", ".join(parts[:2])
            alone = any(self.whole(part) or means_nobody(part) for part in parts[:2])
            joined = self.whole(pair) or ((last_first or unknown) and not alone)
            names.append(pair if joined else first)
            del parts[: 2 if joined else 1]
        return names

    def whole(self, text: str) -> list[int]:
        """Return those whose id, code or whole name `text` is."""
        if text in self._exact:
            return [self._exact[text]]
        if people := self._by_code.get(_code(text)):
            return people
        if "," in text and all(part.strip() in self._exact for part in text.split(",")):
            return []
        typed = words(text)
        people = self._by_name.get(" ".join(sorted(typed)))
        people = people or self._by_name.get("".join(typed), [])
        exact = [p for p in people if _accents(self._names[p]) == _accents(text)]
        return exact or people or self._by_name_and_code(_TOKEN.findall(text))

    def _by_name_and_code(self, tokens: list[str]) -> list[int]:
        """Return the person whom both halves of ``Ann Lee (a17)`` fit."""
        for code, *name in (tokens, tokens[::-1]) if tokens[1:] else ():
            people = self._by_code.get(_code(code), [])
            if len(people) == 1 and people[0] in self._fits(" ".join(name)):
                return people
        return []

    def _fits(self, text: str) -> list[int]:
        """Return those whose name has every word of `text`, or its initial."""
        if text not in self._fitting:
            typed = sorted(words(text), key=len, reverse=True)
            full = [word for word in typed if len(word) > 1 or not word.isalpha()]
            lists = (self._by_word.get(word, []) for word in full)
            fewest = min(lists, key=len, default=[])
            people = [p for p in fewest if _is_part(typed, self._words[p])]
            exact = [p for p in people if _accents(self._names[p]) >= _accents(text)]
            self._fitting[text] = exact or people
        return self._fitting[text]


def _index(keys_by_person: Iterable[Iterable[str]]) -> dict[str, list[int]]:
    index = defaultdict(list)
    for person, keys in enumerate(keys_by_person):
        for key in filter(None, set(keys)):
            index[key].append(person)
    return dict(index)


def _code(text: str) -> str:
    """Return an id without its case, or the zeros that spreadsheets drop and add."""
    text = without_point(text)
    return text.lstrip("0") or "0" if text.isdecimal() else text.casefold()


def _turns(name: list[str], space: str) -> list[str]:
    """Return the name as it reads from each of its first words on."""
    return [space.join(name[i:] + name[:i]) for i in range(len(name[:6]))]


def _spellings(name: list[str]) -> list[str]:
    """Return keys that hold whatever the order of the words, or their spacing."""
    numbers = sum(word.isdigit() for word in name)  # "1 12" is not "11 2"
    return [" ".join(sorted(name)), *(_turns(name, "") if numbers < 2 else [])]


def _is_part(typed: list[str], name: list[str]) -> bool:
    """Return whether each typed word, longest first, stands for a word of its own."""
    left = list(name)
    for word in typed:
        initial = len(word) == 1 and word.isalpha()
        found = [other for other in left if (other[0] if initial else other) == word]
        if not found:
            return False
        left.remove(found[0])
    return True
