"""What a Dask worker is asked for, to show that it has the same code as its client."""

from regions.studies.sweep.tasks import code_digest

DIGEST = code_digest()
