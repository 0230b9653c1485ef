"""Output folders: filled whole or not at all, and never at the cost of earlier output."""

import itertools
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from regions.errors import RegionsError, warn


@contextmanager
def output_folder(out: str | Path, owned: Iterable[str] = ()) -> Iterator[Path]:
    """A scratch folder whose entries move into `out` if the block succeeds.

    Entries of `out` that they would replace, and those named in `owned` (which would look like part of the new
    result), move to `out/previous/N` first.
    """
    out = Path(out)
    created = not out.exists()
    try:
        out.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".writing-", dir=out))
    except OSError as error:
        raise RegionsError(f"Cannot write to the folder {out}: {error.strerror}. Choose another --out.") from None
    try:
        yield scratch
        names = sorted(entry.name for entry in scratch.iterdir())
        if earlier := sorted(name for name in {*names, *owned} if (out / name).exists()):
            kept = next(p for n in itertools.count(1) if not (p := out / "previous" / str(n)).exists())
            kept.mkdir(parents=True)
            for name in earlier:
                (out / name).rename(kept / name)
            warn(f"{out} held earlier output; it is now in {kept}.")
        for name in names:
            (scratch / name).rename(out / name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if created and not any(out.iterdir()):
            out.rmdir()
