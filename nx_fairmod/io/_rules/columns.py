"""Read a rule from a column, which holds shared labels or names other people."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from ..._convert.messages import Message, show, show_count, warn
from .._errors import UserError
from .._origins import LABELS, NAMES
from .._roster.evidence import small_numbers
from .._roster.names import Directory, Mention
from .._roster.phrases import meaning
from .._tables.categories import spellings, warn_of_missing
from .._tables.numbers import counts_up, is_number, without_point

#: So many labels are enough to tell what a column holds.
_SAMPLE = 200
_NAMING = "friends", "apart", "together"
NO_PINS = Message("`pinned` binds nobody, since it has no place")


class Cell(NamedTuple):
    """What stands beside a person, who is given by position."""

    person: int
    text: str
    #: Its place in the file, to begin a message with.
    where: str


class Rule(NamedTuple):
    """The sets of two or more people, by position, that one column or table gives."""

    #: The name of that column or table.
    name: str
    reading: str
    sets: list[tuple[int, ...]]


class RuleReader(NamedTuple):
    """What is known of the people, and of the rule that is asked for."""

    #: "together", "apart" or, for wishes, "friends".
    role: str
    directory: Directory
    is_roster: bool
    keep_case: bool
    #: Whether a rule may well name people who are no longer there.
    leavers: bool = False

    @property
    def whole(self) -> str:
        """What messages call everyone."""
        return "roster" if self.is_roster else "network"

    def read(self, name: str, cells: Sequence[Cell], reading: str | None) -> Rule:
        """Return the rule in a column's cells, of which none is blank."""
        usual = NAMES if self.is_roster else LABELS
        if (reading or self.reading_of(name, name, cells, usual)) == LABELS:
            return self.by_label(name, cells)
        return Rule(name, NAMES, list(self.pairs(cells)))

    def by_label(self, name: str, cells: Sequence[Cell]) -> Rule:
        """Return the sets of those who share a label."""
        texts = [cell.text for cell in cells]
        spelling = {} if self.keep_case else spellings(texts, name)
        sets = _holders(cells, lambda text: spelling.get(text, text))
        warn_of_missing(sets, f"a label of {show(name)}")
        return Rule(name, LABELS, [tuple(s) for s in sets.values() if len(s) > 1])

    def pairs(self, cells: Sequence[Cell]) -> Iterator[tuple[int, int]]:
        """Yield each person with each one whom they name."""
        mentions = self.directory.mentions(cell.text for cell in cells)
        for (person, _, where), named in zip(cells, mentions, strict=True):
            # A list of companions may well begin with the one who wrote it.
            for mention in [m for m in named if m.people != [person]] or named:
                if len(mention.people) == 1 and mention.people != [person]:
                    yield person, mention.people[0]
                else:
                    self.report(mention, where)

    def report(self, mention: Mention, where: str) -> None:
        """Refuse a mention of nobody, several people or oneself, or warn of it."""
        fault = f"{where}: {self.directory.fault(mention, self.whole)}"
        if self.role == "friends":
            warn(f"{fault}. This wish is dropped")
        elif self.role == "together" and len(mention.people) == 1:
            warn(f"{fault}, which asks for nothing")
        elif self.leavers and not mention.people:
            warn(f"{fault}. The rule holds for the others")
        else:
            raise UserError(
                f"{fault}. Correct it, as this rule has to hold, or name it "
                + Message("with `missing_value` if it means nobody")
            )

    def meant_by(self, mention: Mention) -> Sequence[int]:
        """Return those whom a mention fits or, if it is a name, nearly fits."""
        if mention.people or any(map(str.isdigit, mention.text)):
            return mention.people
        return self.directory.nearest(mention.text, close=True)

    def reading_of(
        self, name: str, header: str, cells: Sequence[Cell], usual: str
    ) -> str:
        """Tell `LABELS` from `NAMES`. If both fit, warn, and lean to the `usual`."""
        holders = _holders(cells, without_point)
        sample = list(holders)[:_SAMPLE]
        named = dict(zip(sample, self.directory.mentions(sample), strict=True))
        said = {text: found for text, found in named.items() if found}  # not "none"
        # A family's label may be the name of one of its members.
        others = sum(
            any(map(holders[text].keys().isdisjoint, filter(None, meant)))
            for text, meant in ((t, map(self.meant_by, said[t])) for t in said)
        )
        known = meaning(header)
        if not said or (known and known.role in _NAMING and not known.needs_evidence):
            return NAMES if others else usual
        alone = sum(len(holders[text]) == 1 for text in said)
        if not others:
            return usual if alone == len(said) else LABELS
        if all(map(is_number, said)):
            sizes = {t: len(holders[t]) for t in holders if named.get(t) != []}
            reading, sure = _of_numbers(sizes, others == len(said), usual)
        elif alone == len(said):  # as labels, they would bind nobody
            return NAMES
        elif 2 * others < len(said):
            reading, sure = LABELS, not any(map(self.directory.whole, said))
        else:
            reading = NAMES if alone else usual
            sure = usual == NAMES or 2 * alone > len(said)
        if not sure:
            options = [repr(f"{name}={word}") for word in (LABELS, NAMES)]
            warn(
                f"{show(name)} may hold labels that people share, or name other "
                f"people, and is read as {reading}; pass "
                + Message(" or ").join(
                    Message("`{}={}`", self.role, o) for o in options
                )
            )
        return reading


def _of_numbers(sizes: dict[str, int], all_fit: bool, usual: str) -> tuple[str, bool]:
    """Return the reading of numbers that fit ids, and whether it is sure.

    `sizes` says how many people have each number.
    """
    counting = counts_up(sorted(sizes, key=lambda text: (len(text), text)))
    filled, alone = sum(sizes.values()), list(sizes.values()).count(1)
    if alone == filled:
        return NAMES, usual == NAMES or not counting
    if counting:
        return LABELS, usual == LABELS and filled > 2
    if usual == NAMES:
        return NAMES, not small_numbers(list(sizes))
    return NAMES if all_fit and 2 * alone > filled else LABELS, False


def _holders(
    cells: Iterable[Cell], label: Callable[[str], str]
) -> dict[str, dict[int, None]]:
    """Return the people with each label, in order and each once."""
    found = defaultdict[str, dict[int, None]](dict)
    for cell in cells:
        found[label(cell.text)][cell.person] = None
    return dict(found)


def warn_if_idle(role: str, rules: Collection[Rule]) -> None:
    """Warn of the rules that bind nobody. A series of columns may have an empty one."""
    for name, reading, sets in rules:
        if not sets and (reading == LABELS or not any(rule.sets for rule in rules)):
            reason = "no two share a label" if reading == LABELS else "it has no pair"
            warn(Message("`{}` {} binds nobody, since {}", role, show(name), reason))


def describe(role: str, rules: Collection[Rule]) -> str:
    """Return what was understood, such as ``3 pairs to keep apart from 'Rival'``."""
    sizes = [len(members) for rule in rules for members in rule.sets]
    count = show_count(len(sizes), "pair")
    if max(sizes, default=2) > 2:
        count = f"{show_count(len(sizes), 'set')} of up to {max(sizes):,}"
    names = (
        "the labels in " * (rule.reading == LABELS) + show(rule.name) for rule in rules
    )
    return f"{count} to keep {role} from {', '.join(names)}"
