"""Output folders: they hold the whole old or the whole new result, and neither a result nor a user's file is lost."""

import errno
import itertools
import json
import os
import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from regions.errors import RegionsError, explained, listing, warn
from regions.io.output import write_text
from regions.io.result_files import check_format, files_of, note_format, results_in
from regions.wording import option

Moves = Sequence[Sequence[str]]  # from and to, relative to the output folder
Result = TypeVar("Result")
WAIT_SECONDS = 30  # for another program's swap, which takes milliseconds
_READINGS = 3
_SWAP_LOCK = ".writing.lock"


def check_folder(out: str | Path, command: str, inputs: Iterable[str | Path] = (), format: str = "png") -> None:
    """Refuse a folder that cannot be written, or in which the result would displace the user's files or `inputs`."""
    check_format(format)
    out = Path(out)
    nearest = next(path for path in (out, *out.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        reason = "Permission denied" if nearest.is_dir() else f"{nearest} is a file"
        raise RegionsError(f"Cannot write to the folder {out}: {reason}. Choose another {_folder()}.")
    if out.is_dir():
        settle(out)
        leaving = {(out / name).resolve() for name in _displaced(out, files_of(command, out, format))}
        if used := [path for path in inputs if Path(path).resolve() in leaving]:
            raise RegionsError(f"The result would replace its input {listing(used)}. Choose another {_folder()}.")


@contextmanager
def output_folder(out: str | Path, command: str, format: str = "png") -> Iterator[Path]:
    """A scratch folder whose files move into `out` if the block succeeds. `format` is that of its pictures.

    An earlier result that they would touch moves to `out/previous/N` as a whole. If a move fails, all are undone
    and the new result goes to `out/unplaced/N`. If the program is killed meanwhile, the next one to read or write
    there finishes the moves.
    """
    out = Path(out)
    check_folder(out, command, format=format)
    created, scratch = not out.exists(), out / f".writing-{uuid.uuid4().hex[:8]}"
    try:
        with ExitStack() as held:
            # Nobody may find the scratch folder before it is locked, and take it for a dead program's.
            out.mkdir(parents=True, exist_ok=True)
            with _only_writer(out):
                (scratch / "new").mkdir(parents=True)
                held.enter_context(_lock(scratch / "lock"))
            yield scratch / "new"
            note_format(command, scratch / "new", format)
            (scratch / "finished").touch()
            with _only_writer(out):
                _clear_up(out, scratch)
                note = _place(out, scratch)
    except OSError as error:
        cause = explained(error, f"Choose another {_folder()}.")
        raise RegionsError(f"Cannot write to the folder {out}: {cause}") from None
    finally:
        if not _holds_result(scratch):
            shutil.rmtree(scratch, ignore_errors=True)
        if created:
            with suppress(OSError):
                out.rmdir()
    if note:
        warn(note)


def _folder() -> str:
    return option("folder", flag="out")


def _displaced(out: Path, names: set[str]) -> set[str]:
    """The files of the results in `out` that have any of these names."""
    leaving = set().union(*(files for files in results_in(out) if files & names))
    if own := sorted(name for name in names - leaving if os.path.lexists(out / name)):
        raise RegionsError(
            f"{out} has {listing(own)}, which no result of regions there accounts for. Choose another {_folder()}, "
            "or move what is yours."
        )
    return leaving


def _free(parent: Path) -> Path:
    return next(path for number in itertools.count(1) if not os.path.lexists(path := parent / str(number)))


def _marker_last(names: Iterable[str]) -> list[str]:
    return sorted(names, key=lambda name: (name.endswith(".json"), name))


def _place(out: Path, scratch: Path) -> str:
    """Swap the new result for the old, and say where that went."""
    new, kept = scratch / "new", _free(out / "previous")
    names = {path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file()}
    moves: Moves = []
    try:
        leaving = _marker_last(_displaced(out, names))[::-1]
        moves = [(name, f"previous/{kept.name}/{name}") for name in leaving]
        moves += [(f"{scratch.name}/new/{name}", name) for name in _marker_last(names)]
        write_text(scratch / "moves.json", json.dumps(moves))
        _move(out, moves)
        (scratch / "moves.json").unlink()
    except BaseException as error:
        where = _undo(out, scratch, moves)
        if not isinstance(error, OSError | RegionsError):
            raise
        if isinstance(error, OSError):
            culprit = Path(error.filename).name if error.filename else "a file"
            error = RegionsError(f"Cannot replace {culprit} in {out}: {explained(error, 'Close it if it is open.')}")
        raise RegionsError(f"{error} The new result is in {where}.") from None
    tops = sorted({name.partition("/")[0] for name in leaving})
    return f"{out} held earlier output; it is now in {kept} ({listing(tops, 8)})." if leaving else ""


def _move(out: Path, moves: Moves) -> None:
    """Skips the moves that are done already, so it can resume or, reversed, undo."""
    for source, target in ((out / first, out / second) for first, second in moves):
        if os.path.lexists(source) and not os.path.lexists(target):
            target.parent.mkdir(parents=True, exist_ok=True)
            source.rename(target)
    for folder in sorted({parent for move in moves for name in move for parent in Path(name).parents[:-1]})[::-1]:
        with suppress(OSError):  # it is not empty
            (out / folder).rmdir()


def _undo(out: Path, scratch: Path, moves: Moves) -> Path:
    """Put the old result back, and return where the new one is."""
    try:
        _move(out, [move[::-1] for move in reversed(moves)])
    except OSError:
        raise RegionsError(
            f"{out} could not be brought up to date. Nothing is lost: close the programs that use its files, and the "
            "next command that writes there finishes the job."
        ) from None
    with suppress(OSError):
        (scratch / "moves.json").unlink(missing_ok=True)
        return _set_aside(out, scratch)
    return scratch / "new"


def _set_aside(out: Path, scratch: Path) -> Path:
    (out / "unplaced").mkdir(exist_ok=True)
    return (scratch / "new").rename(_free(out / "unplaced"))


def _holds_result(scratch: Path) -> bool:
    """Whether a finished result, or a part of one, still waits there."""
    return (scratch / "finished").exists() and any(path.is_file() for path in (scratch / "new").rglob("*"))


def settle(out: Path) -> None:
    """Wait for a program that is swapping the files of `out`, and finish the work of one that was killed."""
    if any(out.glob(".writing-*")) or (out / _SWAP_LOCK).exists():
        with suppress(OSError), _only_writer(out):
            _clear_up(out)


def read_whole(folder: Path, read: Callable[[], Result]) -> Result:
    """What `read` gives while `folder` holds one whole result. It is read again if a swap came between."""
    for _ in range(_READINGS):
        if _swapping(folder):
            settle(folder)
        before = _state(folder)
        if _swapping(folder):
            continue
        try:
            result = read()
        except (RegionsError, OSError):
            if _state(folder) == before:
                raise
        else:
            if _state(folder) == before:
                return result
    raise RegionsError(
        f"The files of {folder} are being replaced, or a program was stopped while it replaced them. Nothing is "
        "lost: try again when it has ended, as a user who may write there."
    )


def _swapping(folder: Path) -> bool:
    return any(folder.glob(".writing-*/moves.json"))


def _state(folder: Path) -> list[tuple[str, int]]:
    """Each file's name and identity, of which a swap changes at least one."""
    try:
        with os.scandir(folder) as entries:
            return sorted((entry.name, entry.inode()) for entry in entries if not entry.name.startswith("."))
    except OSError:
        return []


def _clear_up(out: Path, own: Path | None = None) -> None:
    """Finish the moves of a program that was killed, or remove the files that it had not finished writing."""
    for scratch in set(out.glob(".writing-*")) - {own}:
        with suppress(OSError, ValueError):  # among them the time-out for a program that still runs
            with _lock(scratch / "lock"):
                if (scratch / "moves.json").exists():
                    _move(out, json.loads((scratch / "moves.json").read_bytes()))
                    (scratch / "moves.json").unlink()
                if _holds_result(scratch):
                    _set_aside(out, scratch)
            shutil.rmtree(scratch)


@contextmanager
def _only_writer(out: Path) -> Iterator[None]:
    """No other program moves files in `out` within the block."""
    with ExitStack() as stack:
        try:
            stack.enter_context(_lock(out / _SWAP_LOCK, WAIT_SECONDS))
        except TimeoutError:
            raise RegionsError(
                f"Another program has been replacing the files of {out} for {WAIT_SECONDS} seconds. Let it finish or "
                "end it, and try again."
            ) from None
        try:
            yield
        finally:
            # While it is still held: a program that then locks the removed file notices, and takes a new one.
            with suppress(OSError):
                (out / _SWAP_LOCK).unlink()


@contextmanager
def _lock(path: Path, seconds: float = 0) -> Iterator[None]:
    """Raises `TimeoutError` while another program holds it. The system frees it however its holder ends."""
    from filelock import FileLock

    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(path, timeout=seconds))
        except OSError as error:
            if error.errno not in (errno.ENOLCK, errno.EOPNOTSUPP):  # some network drives have no locks
                raise
        yield
