"""The hash by which summaries record their input files."""

import hashlib
from pathlib import Path

from regions.io.reading.failures import opening


def file_digest(path: Path) -> str:
    with opening(path), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
