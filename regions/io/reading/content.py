"""A file's bytes, unpacked within the limits, and its text."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from regions import limits
from regions.errors import RegionsError, listing, suggestion, warn
from regions.io.reading.dialect import Dialect
from regions.io.reading.failures import opening

ZIP = b"PK\x03\x04"
_STREAMS: dict[bytes, Any] = {rb"\x1f\x8b": gzip.open, rb"BZh[1-9]1AY": bz2.open, rb"\xfd7zXZ": lzma.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PAGES = ("cp1250", "cp1251", "cp932", "gbk", "cp949")
_SMALLER = "Keep only the rows and columns that you need"
# What other code pages look like in Windows-1252: long runs of accents, or a symbol or stray capital within a word.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7f\xa0]{4}|[^\W\d][£¥³¹¼¾¿¯¦¨×÷§©®¤†‡‰ƒ][a-z]|(?<!\w)[£¥¯†‡ƒ][a-zà-ÿ]|[a-z][ŠŽŸ][a-z]|\ufffd"
)


def check_file(path: Path, folder_allowed: bool = False) -> None:
    if path.is_dir() and not folder_allowed:
        raise RegionsError(f"{path} is a folder; give a file.")
    if not path.exists():
        beside = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
        raise RegionsError(f"There is no file {path}.{suggestion(path.name, beside)} Check the path.")
    limits.check_size(path, path.stat().st_size, limits.MAX_FILE_BYTES, "bytes", _SMALLER)


def check_unpacked(path: Path, size: int) -> None:
    limits.check_size(f"Unpacked, {path}", size, limits.MAX_UNPACKED_BYTES, "bytes", _SMALLER)


def read_bytes(path: Path) -> bytes:
    """The content, out of its gzip, bzip2 or xz wrapper."""
    check_file(path)
    with opening(path), path.open("rb") as file:
        # A pipe has no size to check beforehand.
        content = file.read() if path.is_file() else file.read(limits.MAX_FILE_BYTES + 1)
    limits.check_size(path, len(content), limits.MAX_FILE_BYTES, "bytes", _SMALLER)
    for magic, unpack in _STREAMS.items():
        if re.match(magic, content):
            try:
                # Measure first, so that a refusal takes no memory.
                with unpack(io.BytesIO(content)) as stream:
                    while stream.read(1 << 22):
                        check_unpacked(path, stream.tell())
                    stream.seek(0)
                    return bytes(stream.read())
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise RegionsError(f"{path} is damaged and cannot be unpacked ({error}); fetch it again.") from None
    return content


def open_archive(content: bytes, path: Path) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except zipfile.BadZipFile:
        raise RegionsError(f"{path} is damaged and cannot be unpacked; fetch or save it again.") from None
    check_unpacked(path, sum(member.file_size for member in archive.infolist()))
    return archive


def members(path: Path) -> list[zipfile.ZipInfo]:
    """What a zip file holds, if `path` is one."""
    if not path.is_file():
        return []
    with opening(path), suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return archive.infolist()
    return []


def only_member(archive: zipfile.ZipFile, path: Path) -> bytes:
    names = [name for name in archive.namelist() if not name.endswith("/") and not name.startswith("__MACOSX")]
    if len(names) != 1:
        raise RegionsError(f"{path} holds {len(names)} files ({listing(names)}); unpack it and give one of them.")
    try:
        return archive.read(names[0])
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise RegionsError(f"{path} cannot be unpacked ({error}); unpack it yourself.") from None


def decode(content: bytes, path: Path, dialect: Dialect) -> str:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if not marked and max(even, odd) > 4 * min(even, odd) + 2:
        marked = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = content.decode(marked or "utf-8-sig")
    except UnicodeDecodeError:
        if marked or b"\0" in content:
            text = "\0"
        else:
            text = _from_code_page(content.removeprefix(codecs.BOM_UTF8), path, dialect)
    if "\0" in text:
        raise RegionsError(f"{path} has NUL or other binary data; give CSV, a workbook, JSON or Parquet, undamaged.")
    return text.removesuffix("\x1a")


def _from_code_page(content: bytes, path: Path, dialect: Dialect) -> str:
    if dialect.encoding:
        try:
            return content.decode(dialect.encoding)
        except UnicodeError:
            raise RegionsError(f"{path} is not in {dialect.encoding}; give its real encoding.") from None
    text = content.decode("utf-8", errors="replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", text)) > text.count("\ufffd"):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise RegionsError(f"{path} is UTF-8, but line {line} has a byte in another encoding; retype that line.")
    text = content.decode("cp1252", errors="replace")
    odd = _NOT_WESTERN.search(text)
    found = odd or re.search(r"[^\0-\x7f]", text)
    assert found is not None
    start = found.start()
    before, after = (re.split(r'[\r\n\t,;|"]', part) for part in (text[max(0, start - 20) : start], text[start:][:20]))
    sample, line = (before[-1] + after[0]).strip(), text.count("\n", 0, start) + 1
    if odd:
        pages = [page for page in _PAGES if "\ufffd" not in content[:100_000].decode(page, errors="replace")[:-1]]
        # Other alphabets have no plain letters between their own.
        pages = sorted(pages or _PAGES, key=lambda page: (page == "cp1250") != bool(re.search("[a-zA-Z]", sample)))
        raw = sample.encode("cp1252", errors="replace")
        choices = {page: f"If it is {raw.decode(page, errors='replace')!r}" for page in pages}
        problem = f"{path} is not UTF-8, and as Windows-1252 line {line} would read {sample!r}."
        raise dialect.question(path, problem, "encoding", choices)
    remedy = dialect.remedy(path, f"If {sample!r} is wrong, name the code page; for example", "encoding", "cp1250")
    warn(f"{path} is not UTF-8 and was read as Windows-1252. {remedy}")
    return text
