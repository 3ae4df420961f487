"""Stream the elements of XML, and refuse any that could expand without limit."""

from collections.abc import Collection, Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..._convert.messages import show
from .._errors import UserError

#: Of elements in XML, and of brackets in GML and JSON.
MAX_DEPTH = 100
_CHUNK = 2**16


def too_deep(path: Path) -> UserError:
    """Return the error for a file that is nested past the limit."""
    return UserError(f"{path} nests more than {MAX_DEPTH} levels deep, the limit")


def elements(
    path: Path, xml: str | bytes, whole: Collection[str] = ()
) -> Iterator[Element]:
    """Yield the elements in order, with tags that have no namespace prefix.

    An element whose tag is in `whole` comes with its text and descendants. Every other
    one has only its attributes, so that a large file takes little memory.
    """
    collector = _Collector(path, whole)
    try:
        for at in range(0, len(xml) or 1, _CHUNK):
            collector.parser.Parse(xml[at : at + _CHUNK], at + _CHUNK >= len(xml))
            yield from collector.ready
            collector.ready.clear()
    except expat.ExpatError as error:
        raise UserError(f"{path} is not well-formed XML: {error}") from None


class _Collector:
    def __init__(self, path: Path, whole: Collection[str]) -> None:
        self.path, self.whole, self.ready = path, whole, list[Element]()
        self.builder: TreeBuilder | None = None
        self.depth = self.builder_depth = 0
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.EntityDeclHandler = self.refuse_entity

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise too_deep(self.path)
        tag = name.rpartition(":")[2]
        if self.builder is None and tag in self.whole:
            self.builder, self.builder_depth = TreeBuilder(), self.depth
            self.parser.CharacterDataHandler = self.builder.data
        if self.builder is None:
            self.ready.append(Element(tag, attributes))
        else:
            self.builder.start(tag, attributes)

    def end(self, name: str) -> None:
        if self.builder is not None:
            element = self.builder.end(name.rpartition(":")[2])
            if self.depth == self.builder_depth:
                self.ready.append(element)
                self.builder = self.parser.CharacterDataHandler = None
        self.depth -= 1

    def refuse_entity(self, name: str, *_: object) -> None:
        raise UserError(
            f"{self.path} declares the XML entity {show(name)}. Entities can expand "
            "without limit or read other files, so they are refused"
        )
