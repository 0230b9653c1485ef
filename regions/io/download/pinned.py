"""Archived copies of publishers' files: where each one is, and how it gets into the cache unchanged."""

import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

from regions.errors import RegionsError
from regions.io.digest import file_digest
from regions.io.download.fetch import Fetcher, FetchError, cache_entry, too_long
from regions.running import Progress, part_of
from regions.wording import option

HOST = "https://raw.githubusercontent.com"


@dataclass(frozen=True)
class Copy:
    """One file at one commit of a public repository, with its size in bytes and its SHA-256."""

    repository: str
    commit: str
    path: str
    size: int
    sha256: str

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).name

    @property
    def location(self) -> str:
        """Where it lies below the host or a mirror."""
        return f"{self.repository}/{self.commit}/{self.path}"

    def address(self, base: str = HOST) -> str:
        return f"{base.rstrip('/')}/{quote(self.location)}"

    def is_at(self, path: Path) -> bool:
        return path.is_file() and path.stat().st_size == self.size and file_digest(path) == self.sha256


def cached_copies(copies: Mapping[str, Copy], fetcher: Fetcher, mirror: str, progress: Progress) -> dict[str, Path]:
    """The path of each copy in the fetcher's cache. Those that it lacks come from `mirror`, an address or a folder."""
    paths = {role: fetcher.cache / copy.name for role, copy in copies.items()}
    wanted = [copy for role, copy in copies.items() if fetcher.refresh or not copy.is_at(paths[role])]
    total = sum(copy.size for copy in wanted)
    arrived = 0
    for copy in wanted:
        try:
            _bring(copy, fetcher, mirror, part_of(progress, arrived / total, (arrived + copy.size) / total))
        except FetchError as error:
            raise RegionsError(f"{error} {_by_hand(wanted, fetcher.cache)}") from None
        arrived += copy.size
    return paths


def _bring(copy: Copy, fetcher: Fetcher, mirror: str, progress: Callable[[float], None]) -> None:
    with cache_entry(fetcher.cache / copy.name) as scratch:
        if (folder := _folder(mirror)) is None:
            origin = copy.address(mirror)
            fetcher.save(origin, scratch, progress, copy.size)
        else:
            origin = str(folder / copy.location)
            if not Path(origin).is_file():
                raise FetchError(f"The mirror has no file {origin}.")
            if Path(origin).stat().st_size > copy.size:
                raise FetchError(too_long(origin, copy.size))
            shutil.copyfile(origin, scratch)
        if not copy.is_at(scratch):
            raise FetchError(
                f"{origin} was refused, since its checksum differs: it has {scratch.stat().st_size:,} bytes with "
                f"SHA-256 {file_digest(scratch)}, and the right file has {copy.size:,} with {copy.sha256}."
            )
    progress(1)


def _folder(mirror: str) -> Path | None:
    """The folder that `mirror` names, or None for a web address."""
    if mirror.lower().startswith("file:"):
        mirror = url2pathname(urlsplit(mirror).path)
    elif "://" in mirror:
        return None
    folder = Path(mirror).expanduser()
    if not folder.is_dir():
        raise RegionsError(
            f"The mirror {mirror} is no folder. Give {option('mirror')} or REGIONS_MIRROR a folder that exists, or an "
            "address that begins with https:// or http://."
        )
    return folder


def _by_hand(wanted: list[Copy], cache: Path) -> str:
    """What the user can do without us: every file that is still needed, so that one trip is enough."""
    lines = []
    for copy in wanted:
        if not copy.is_at(cache / copy.name):
            remark = " (the file there has another checksum)" if (cache / copy.name).exists() else ""
            lines.append(f"\n  {copy.name}{remark}: {copy.address()}")
    if not lines:
        return f"The cache has every file, so leave out {option('refresh', True)}."
    return (
        f"Try again later, name another source with {option('mirror')}, or fetch these files elsewhere and put them "
        f"in the folder {cache}, under these names:{''.join(lines)}"
    )
