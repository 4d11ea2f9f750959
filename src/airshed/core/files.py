"""Bytes and text from users' files, whatever saved them."""

import codecs
import hashlib
import io
import re
import zlib
from pathlib import Path
from typing import IO, NamedTuple

from airshed.core import confine
from airshed.core.errors import bad_input, did_you_mean, listing
from airshed.core.language import _
from airshed.core.memory import require_memory

MAX_FILE_BYTES = 4_000_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MEMORY_PER_BYTE = 3  # at the least: the file, its cells and their values

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
GUESSED = "cp1252"

# What Western European text never has, and text in another code page has when read as Windows-1252.
_NOT_WESTERN = re.compile(
    rb"[\xa1-\xff][\x80-\x9f\xa1-\xff]{3}"  # Cyrillic, Greek, Chinese, Korean
    rb"|[\x81\x8d\x8f\x90\x9d]"  # not in use
    rb"|[\x80-\x9f][\x82-\x84\x86-\x8c\x8e\x98\x9a-\x9f][\x80-\xff]"  # Japanese
    rb"|[\x82\x83\x88][\x80-\xff]|[a-z][\x82\x83\x88\x8a\x8c\x8e\x9f]|\x83[A-Za-z]"  # Mac, DOS
    rb"|[A-Za-z][\x82\x84\x86-\x89\x8b\x8e\x93\x94\x98\x99][a-z]"
    rb"|[a-lnopqrsu-z][\xb3\xb9\xbe\xbf][a-z]"  # Central European
)
_LATIN_PAGES = ("mac_roman", "cp850", "cp1250")
_OTHER_PAGES = ("cp1251", "cp1253", "cp932", "gbk", "euc_kr", "big5")


class Decoded(NamedTuple):
    text: str
    encoding: str


def require_file(path: Path, name: str, max_bytes: int = MAX_FILE_BYTES) -> None:
    """Refuse a file that is absent or too large, before any of it is read."""
    confine.require_inside(path, name)
    if escape := re.search(r"[\b\t\n\f\r]", name):
        written = name.translate({8: "\\b", 9: "\\t", 10: "\\n", 12: "\\f", 13: "\\r"})
        message = _(
            "In double quotes, {escape} is read as a control character.",
            escape=written[escape.start() :][:2],
        )
        raise bad_input(message, _('Write paths with "/" or in single quotes.'), file=written)
    try:
        if not path.is_file():
            if path.is_dir():
                raise bad_input(_("This is a folder."), _("Name a file."), file=name)
            beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
            hint = did_you_mean(path.name, beside) or _("Paths are relative to the study file.")
            raise bad_input(_("There is no such file."), hint, file=name)
    except OSError as error:
        message = _("The file cannot be reached: {reason}.", reason=error.strerror)
        raise bad_input(message, _("Check its path and your access to it."), file=name) from None
    if (size := path.stat().st_size) > max_bytes:
        raise bad_input(
            _(
                "The file has {size:,.0f} MB; the limit is {limit:,.0f} MB.",
                size=size / 1e6,
                limit=max_bytes / 1e6,
            ),
            _("Split it, or check that it is the right file."),
            file=name,
        )


def require_room(name: str, size_bytes: float) -> None:
    """Refuse a file whose contents would take more memory than there is."""
    fix = _("Split it, or remove the rows and columns that the study does not need.")
    require_memory(size_bytes, _("The file {file}", file=name), fix)


def read_bytes(path: Path, name: str, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    require_file(path, name, max_bytes)
    require_room(name, MEMORY_PER_BYTE * path.stat().st_size)
    try:
        return path.read_bytes()
    except OSError as error:
        fix = _("Close any program that has it open.")
        raise bad_input(
            _("The file cannot be read: {reason}.", reason=error.strerror), fix, file=name
        ) from None


def sha256(path: Path) -> str:
    """In large blocks: in a thread, each one takes the interpreter from the others twice."""
    digest, block = hashlib.sha256(), memoryview(bytearray(min(path.stat().st_size + 512, 2**22)))
    with path.open("rb", buffering=0) as file:
        while size := file.readinto(block):
            digest.update(block[:size])
    return digest.hexdigest()


def decode(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    """Decode UTF-8, UTF-16 or Windows-1252. Any other code page must be named."""
    encoding = next((e for mark, e in _MARKS if data.startswith(mark)), encoding or _detect(data))
    try:
        text = data.decode(encoding)
    except LookupError:
        raise bad_input(
            _("'{name}' is not an encoding.", name=encoding), _("Try 'cp1252'."), file=name
        ) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = _("The file is not text in {encoding}.", encoding=encoding)
        raise bad_input(message, _encoding_advice(data), file=name, row=line) from None
    if "\0" in text:
        raise bad_input(_("The file is not text."), _("Save it as CSV or xlsx."), file=name)
    return Decoded(text.lstrip("\ufeff").rstrip("\x1a"), encoding)


def _detect(data: bytes) -> str:
    head = data[:4096]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if is_utf8(data):
        return "utf-8"
    partly_utf8 = not data.decode("utf-8", "ignore").isascii() and b"\xc3" in data
    western = not partly_utf8 and not _NOT_WESTERN.search(b"\n".join(_foreign_words(data)))
    return GUESSED if western else "utf-8"


def is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def guess_note(name: str, text: str) -> str:
    """What to say of a file that was read as Windows-1252 because it is not UTF-8."""
    sample = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    return _(
        "{file} is not UTF-8, and was read as Windows-1252. If '{sample}' is not what it says, set "
        "`encoding`.",
        file=name,
        sample=sample[0] if sample else "",
    )


def _foreign_words(data: bytes) -> list[bytes]:
    """The distinct words that are not ASCII, from the lines that have any."""
    lines = {line for line in data.splitlines() if not line.isascii()}
    words = re.findall(rb"[A-Za-z\x80-\xff]+", b"\n".join(sorted(lines)))
    return [word for word in dict.fromkeys(words) if not word.isascii()]


def _encoding_advice(data: bytes) -> str:
    """Offer the code pages in which the file's words look like words, each with what it gives."""
    words = _foreign_words(data[:1_000_000])[:200]
    latin = sum(len(re.findall(rb"[a-z]", word)) * 2 >= len(word) for word in words) * 2 > len(
        words
    )
    scores = {}
    for page in _LATIN_PAGES if latin else _OTHER_PAGES:
        texts = [word.decode(page, "replace") for word in words]
        if sound := [text for text in texts if _is_word(text)]:
            scores[f'encoding = "{page}" ({sound[0][:20]})'] = len(sound)
    best = [choice for choice, score in scores.items() if score == max(scores.values())]
    if not best:
        return _("Save it as UTF-8, or name its encoding with `encoding`.")
    return _("Save it as UTF-8, or name its encoding: {choices}.", choices=listing(best))


def _is_word(text: str) -> bool:
    cased = text.islower() or text.istitle() or text.isupper() or text.lower() == text.upper()
    mixed = re.search("[A-Za-z]", text) and max(text) > "\u024f"  # Latin letters among others
    return text.isalpha() and cased and not mixed and not re.search("[ˆƒ\uff61-\uff9f]", text)


def unpacked(data: bytes, name: str, max_bytes: int = MAX_UNPACKED_BYTES) -> bytes:
    """What a gzip file or a zip of one file holds. Other data, and a workbook, stay as they are."""
    if not data.startswith((b"\x1f\x8b", b"PK\x03\x04")):
        return data
    import gzip
    import zipfile

    try:
        if data.startswith(b"PK"):
            package = zipfile.ZipFile(io.BytesIO(data))
            if (member := _only_member(package.namelist(), name)) is None:
                return data
            packed: IO[bytes] | gzip.GzipFile = package.open(member)
        else:
            packed = gzip.GzipFile(fileobj=io.BytesIO(data))
        inner = io.BytesIO()
        while inner.tell() <= max_bytes and (chunk := packed.read(1 << 24)):
            inner.write(chunk)
            require_room(name, MEMORY_PER_BYTE * inner.tell())
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile):
        message = _("This is not a readable xlsx, zip or gzip file: it is damaged or locked.")
        raise bad_input(message, _("Copy it again, or unpack it yourself."), file=name) from None
    if inner.tell() > max_bytes:
        message = _(
            "Unpacked, the file is over the limit of {limit:,.0f} MB.", limit=max_bytes / 1e6
        )
        raise bad_input(message, _("Split it."), file=name)
    return inner.getvalue()


def _only_member(members: list[str], name: str) -> str | None:
    """A zip's one file, apart from what macOS adds. A workbook has none."""
    if any(re.fullmatch(r"xl/.*|content\.xml|\[Content_Types]\.xml", member) for member in members):
        return None
    found = [m for m in members if not re.search(r"/$|^__MACOSX/|(^|/)\.", m)]
    if len(found) != 1:
        message = _(
            "The zip file holds {count:,} files: {names}.", count=len(found), names=listing(found)
        )
        raise bad_input(message, _("Unpack it, and name the table."), file=name)
    return found[0]
