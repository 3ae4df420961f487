"""From a path to its text: unpack it, and find its encoding."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from ..._convert.messages import Message, show, warn
from .._errors import UserError, not_read

MAX_BYTES = 2_000_000_000
MAX_LINES = 30_000_000
#: Over three times a table of ten million edges.
MAX_UNPACKED_BYTES = 500_000_000

# UTF-32 comes first, because one of its marks begins with one of UTF-16's.
_BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_LETTER_BEYOND_ASCII = re.compile("[^\x00-\x7f\ufffd]")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_RUN_BEYOND_ASCII = re.compile(rb"[\x80-\xff]{3}")
#: Known formats that are not text, by their first bytes.
_BINARY_FORMATS = {
    b"BZh91AY": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"(\xb5/\xfd": "a Zstandard archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"PAR1\x15": "a Parquet file",
    b"ARROW1\0": "an Arrow or Feather file",
    b"\x89HDF": "an HDF5 file",
    b"\x93NUMPY": "a NumPy array",
    b"MATLAB 5": "a MATLAB file",
    b"MATLAB 7": "a MATLAB file",
    b"SQLite format 3\0": "an SQLite database",
    b"RDX2\n": "an R data file",
    b"RDX3\n": "an R data file",
    b"X\n\0\0": "an R data file",
    b"$FL2@": "an SPSS file",
    b"<stata_dta>": "a Stata file",
    b"%PDF-": "a PDF document",
    "\u26fe gt".encode(): "a graph-tool file",
    **{bytes([0x80, protocol]): "a Python pickle" for protocol in (2, 3, 4, 5)},
}
#: What Windows saves in, by region. Rarer encodings would only win by chance, and so
#: would the rare syllables by which cp949 exceeds EUC-KR.
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1257), 932, 950)]
_CODE_PAGES += ["gb18030", "euc_kr"]
_CHUNK = 2**20
#: An encoding is guessed from at most this many bytes.
_SAMPLE_BYTES = 100_000


def read_bytes(path: Path) -> bytes:
    """Return a file's contents, unpacked if it is gzipped."""
    with path.open("rb") as file:
        size = path.stat().st_size
        # A pipe does not tell its size, so it is read in pieces.
        buffer = io.BytesIO()
        while size <= MAX_BYTES and (chunk := file.read(_CHUNK)):
            buffer.write(chunk)
            size = max(size, buffer.tell())
    if size > MAX_BYTES:
        raise UserError(f"{path} has more than {MAX_BYTES // 10**6:,} MB, the limit")
    data = buffer.getvalue()
    return _unpack(path, data) if data.startswith(b"\x1f\x8b") else data


def decode(path: Path, data: bytes, encoding: str | None) -> str:
    """Return a file's text, with every line ending in a plain newline."""
    for start, kind in _BINARY_FORMATS.items():
        if data.startswith(start):
            raise not_read(path, kind)
    if max(data.count(b"\n"), data.count(b"\r")) > MAX_LINES:
        raise UserError(f"{path} has more than {MAX_LINES:,} rows, the limit")
    # Old DOS programs end a file with Ctrl-Z.
    text = _decode(path, data, encoding).lstrip("\ufeff").removesuffix("\x1a")
    if not text or text.isspace():
        raise UserError(f"{path} is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unpack(path: Path, data: bytes) -> bytes:
    # Measure first, keeping nothing, so that a refusal costs no memory.
    try:
        with gzip.open(io.BytesIO(data)) as file:
            while file.tell() <= MAX_UNPACKED_BYTES:
                if not file.read(_CHUNK):
                    file.seek(0)
                    return file.read()
    except (OSError, EOFError, zlib.error) as error:
        raise UserError(f"{path} is a damaged gzip file: {error}") from None
    raise UserError(
        f"{path} unpacks to more than {MAX_UNPACKED_BYTES // 10**6:,} MB, the limit "
        "for gzip files; if you trust it, unpack it first"
    )


def _decode(path: Path, data: bytes, requested: str | None) -> str:
    encoding = _marked_encoding(data)
    if encoding is None and b"\0" in data:
        raise UserError(f"{path} is not text, gzipped or plain: it holds NUL bytes")
    if encoding is None:
        # Other encodings are hardly ever valid UTF-8, so --encoding can be given for
        # one file without garbling the others.
        try:
            return data.decode()
        except UnicodeDecodeError as error:
            if requested is None:
                return _decode_by_guess(path, data, error.start)
            encoding = requested
    try:
        text = data.decode(encoding)
    except LookupError:
        raise UserError(f"{path}: {show(encoding)} is not a known encoding") from None
    except UnicodeDecodeError as error:
        raise UserError(
            f"{path} is not valid {encoding} at byte {error.start:,}; save it as UTF-8"
        ) from None
    if "\0" in text:
        raise UserError(f"{path} is not text: it holds NUL characters")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for encoding, marks in _BYTE_ORDER_MARKS.items():
        if data.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each Latin letter.
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if abs(even - odd) > len(data[:200]) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _XML_ENCODING.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def _decode_by_guess(path: Path, data: bytes, first_odd_byte: int) -> str:
    line = data.count(b"\n", 0, first_odd_byte) + 1
    # A code page forms the odd UTF-8 letter by chance, but not most of them.
    lenient = data.decode(errors="replace")
    if len(_LETTER_BEYOND_ASCII.findall(lenient)) >= lenient.count("\ufffd"):
        raise UserError(
            f"{path} is UTF-8 in part, but not on line {line}; retype that line, or "
            + Message("name its `encoding`")
        )
    start = data.rfind(b"\n", 0, first_odd_byte) + 1
    for encoding in _likely_encodings(data[start : start + _SAMPLE_BYTES]):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        at = len(data[:first_odd_byte].decode(encoding, "ignore"))
        warn(
            f"{path} is not UTF-8, and is read as {encoding}; if "
            f"{show(text[max(0, at - 10) : at + 10])} on line {line} looks wrong, "
            + Message("name its `encoding`")
        )
        return text
    raise UserError(Message("{} is not UTF-8 text; name its `encoding`", path))


def _likely_encodings(sample: bytes) -> Iterator[str]:
    # Western words have an accent here and there; other scripts have little else.
    words = [word for word in _WORD.findall(sample) if not word.isascii()]
    foreign = sum(bool(_RUN_BEYOND_ASCII.search(word)) for word in words)
    if 4 * foreign <= len(words):
        yield "cp1252"
    import charset_normalizer

    whole_lines = sample[: sample.rfind(b"\n") + 1] or sample
    for match in charset_normalizer.from_bytes(whole_lines, cp_isolation=_CODE_PAGES):
        yield "cp949" if match.encoding == "euc_kr" else match.encoding
