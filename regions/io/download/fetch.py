"""HTTP with a cache, retries and OData paging."""

import errno
import hashlib
import json
import os
import ssl
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from email.utils import mktime_tz, parsedate_tz
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote, urlencode, urlsplit

import requests
from urllib3.exceptions import ConnectTimeoutError, NewConnectionError, ProxyError

from regions import __version__, limits
from regions.errors import RegionsError, explained
from regions.io.output import atomic
from regions.wording import option

T = TypeVar("T")
CONNECT_SECONDS, READ_SECONDS = 4.0, 120.0
WAITS = (1.0, 3.0, 9.0)
LONGEST_WAIT = 60.0
MAX_PAGES = 1_000
_INSTEAD = "Try again later, or let `regions import` make a data set from files that you already have."


def default_cache() -> Path:
    root = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(root) / "lockdown-regions"


@contextmanager
def cache_entry(path: Path) -> Iterator[Path]:
    """A scratch file that becomes `path` if the block succeeds."""
    try:
        with atomic(path) as scratch:
            yield scratch
    except OSError as error:
        cause = explained(error, f"Choose another folder with {option('cache')} or REGIONS_CACHE.")
        raise RegionsError(f"Cannot keep {path.name} in the cache {path.parent}: {cause}") from None


@contextmanager
def hiding_passwords(addresses: Iterable[str]) -> Iterator[None]:
    """No error of the block shows the user's name or password that any of these addresses has."""
    try:
        yield
    except RegionsError as error:
        message = str(error)
        for address in addresses:
            login = address.split("://", 1)[-1].rpartition("@")[0]
            if login and not Path(address).is_dir():
                message = message.replace(f"{login}@", "***@")
        error.args = (message,)
        raise error from None


class FetchError(RegionsError):
    """A file did not arrive. The message says why, and the caller adds what else the user can do."""


def too_long(origin: str, size: int) -> str:
    return f"{origin} was refused, since it is longer than the {size:,} bytes that the right file has."


class _TryAgain(Exception):
    def __init__(self, reason: str, wait: float = 0) -> None:
        super().__init__(reason)
        self.wait = wait


def _asked_wait(headers: Mapping[str, str]) -> float:
    """Retry-After holds seconds or a date. A date counts from the server's clock, since ours may be off."""
    asked = headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return min(float(asked), LONGEST_WAIT)
    until, now = parsedate_tz(asked), parsedate_tz(headers.get("Date", ""))
    try:
        return min(mktime_tz(until) - (mktime_tz(now) if now else time.time()), LONGEST_WAIT) if until else 0
    except (ValueError, OverflowError):
        return 0


def _meaning(status: int) -> str:
    if status in (404, 410):
        return "the file may have been moved"
    if status == 401:
        return "it wants a user name and a password that it knows"
    if status == 407:
        return "your proxy wants a user name and a password that it knows"
    if status in (403, 451):
        return "the server, or a proxy or firewall on the way, refuses access"
    return "the server has a fault" if status >= 500 else "the server did not take the request"


def _is_out_of_files(error: BaseException | None) -> bool:
    if error is None:
        return False
    is_it = getattr(error, "errno", None) in (errno.EMFILE, errno.ENFILE)
    return is_it or _is_out_of_files(error.__cause__ or error.__context__)


def _caused_by(error: BaseException | None, *kinds: type[BaseException]) -> bool:
    return error is not None and (isinstance(error, kinds) or _caused_by(error.__cause__ or error.__context__, *kinds))


@dataclass(frozen=True)
class Fetcher:
    """`reached` holds the hosts that have taken a connection: one that never did is taken to be offline."""

    cache: Path
    refresh: bool = False
    reached: set[str] = field(default_factory=set)
    _kept: dict[str, Path] = field(default_factory=dict, init=False)

    def get(self, url: str, parse: Callable[[Path], T], progress: Callable[[float], None] = lambda _: None) -> T:
        """What `parse` makes of the answer. An answer that it refuses, such as a maintenance page, is not kept."""
        address = urlsplit(url)
        path = self.cache / f"{hashlib.sha256(url.encode()).hexdigest()[:16]}-{Path(address.path).name}"
        self._kept[url] = path
        try:
            if path.exists() and not self.refresh:
                return parse(path)
        except (ValueError, KeyError, TypeError):
            pass  # a damaged copy is fetched again
        with cache_entry(path) as scratch:
            try:
                self.save(url, scratch, progress)
            except FetchError as error:
                raise RegionsError(f"{error} {_INSTEAD}") from None
            try:
                return parse(scratch)
            except (ValueError, KeyError, TypeError) as error:
                detail = str(error).replace(str(scratch), "it")
                raise RegionsError(f"{url} is not in the expected format ({detail}). {_INSTEAD}") from None

    def save(self, url: str, path: Path, progress: Callable[[float], None], expected_size: int = 0) -> None:
        """Write the answer to `path`, and try again after a fault that may pass. It stops at any `expected_size`."""
        for wait in (*WAITS, None):
            try:
                return self._save_once(url, path, progress, expected_size)
            except _TryAgain as failure:
                reason = str(failure)
                if wait is not None:
                    time.sleep(max(wait, failure.wait))
        raise FetchError(f"{url} failed {len(WAITS) + 1} times ({reason}). The files that have arrived are kept.")

    def forget(self, prefix: str) -> None:
        """Take the answers from addresses that begin with `prefix` out of the cache, as they proved useless."""
        for url, path in self._kept.items():
            if url.startswith(prefix):
                path.unlink(missing_ok=True)

    def _save_once(self, url: str, path: Path, progress: Callable[[float], None], expected_size: int) -> None:
        host, headers = urlsplit(url).netloc, {"User-Agent": f"lockdown-regions/{__version__}"}
        try:
            with requests.get(url, headers=headers, stream=True, timeout=(CONNECT_SECONDS, READ_SECONDS)) as response:
                self.reached.add(host)
                status = f"HTTP {response.status_code}"
                if response.status_code in (408, 429, 500, 502, 503, 504):
                    raise _TryAgain(status, _asked_wait(response.headers))
                if response.status_code != 200:
                    raise FetchError(f"{url} answered {status}; {_meaning(response.status_code)}.")
                length = response.headers.get("Content-Length", "")
                size = int(length) if length.isdecimal() else 0
                with path.open("wb") as file:
                    for chunk in response.iter_content(1 << 18):
                        limits.check_size(
                            url, max(size, file.tell()), limits.MAX_FILE_BYTES, "bytes", "Check the address"
                        )
                        if expected_size and file.tell() + len(chunk) > expected_size:
                            raise FetchError(too_long(url, expected_size))
                        file.write(chunk)
                        progress(min(response.raw.tell() / size, 1) if size else 0)
                # Without a stated length, a cut looks like the end.
                if response.raw.tell() < size or (not size and path.stat().st_size < expected_size):
                    raise _TryAgain("the answer was cut short")
        except requests.RequestException as error:
            if _is_out_of_files(error):
                cause = explained(OSError(errno.EMFILE, os.strerror(errno.EMFILE)), "")
                raise RegionsError(f"Cannot connect to {host}: {cause}") from None
            if _caused_by(error, ssl.SSLCertVerificationError):
                raise FetchError(f"The certificate of {host} cannot be verified; set REQUESTS_CA_BUNDLE.") from None
            if isinstance(error, ValueError):
                raise RegionsError(f"{url} is not a web address; begin it with https://.") from None
            if host not in self.reached and _caused_by(error, NewConnectionError, ConnectTimeoutError, ProxyError):
                raise FetchError(f"Cannot reach {host}; are you offline?") from None
            self.reached.add(host)
            raise _TryAgain("no answer in time" if isinstance(error, requests.Timeout) else "connection lost") from None

    def odata(self, url: str, select: list[str], where: str) -> Iterator[list[list[Any]]]:
        """Each page of an OData 3 feed, as rows of the selected fields."""

        def parse(path: Path) -> tuple[list[list[Any]], str]:
            page = json.loads(path.read_bytes())
            rows = [[row[name] for name in select] for row in page["value"]]
            return rows, urlsplit(page.get("odata.nextLink") or "").query

        query = urlencode({"$format": "json", "$select": ",".join(select), "$filter": where}, safe="$", quote_via=quote)
        seen: set[str] = set()
        # Only the link's query is followed, so that a mirror is not left for the publisher's own host.
        while query:
            if query in seen or len(seen) == MAX_PAGES:
                raise RegionsError(f"The pages of {url} do not end. {_INSTEAD}")
            seen.add(query)
            page = f"{url}?{query}"
            rows, query = self.get(page, parse)
            if not rows:
                self.forget(page)
            yield rows
