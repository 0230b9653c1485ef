"""Sizes above which input is refused, well above real use."""

from regions.errors import RegionsError

MAX_DAYS = 3_650
MAX_AREAS = 200_000
MAX_PEOPLE = 10**12
MAX_FLOWS = 50_000_000
MAX_CELLS = 250_000_000
MAX_FILE_BYTES = 2 * 10**9
MAX_UNPACKED_BYTES = 2 * 10**9


def check_size(subject: object, size: int, limit: int, unit: str, remedy: str) -> None:
    if size > limit:
        raise RegionsError(f"{subject} is over the limit of {limit:,} {unit}. {remedy}.")
