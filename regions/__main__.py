import gc
import os
import sys
import threading
from contextlib import suppress

INTERRUPTED, TERMINATED = 130, 143  # the exit codes after Ctrl-C and SIGTERM


def main() -> None:
    # The libraries' million lasting objects would be searched for cycles again and again, and once more at the exit.
    gc.set_threshold(100_000, 20, 20)
    # NumPy and SciPy would each start a thread for every core as they load, whatever --threads says.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imported here, so that a Ctrl-C during the import prints no traceback.
    try:
        from regions.cli.app import main as run

        run()
    except KeyboardInterrupt:
        _leave(INTERRUPTED)
    except SystemExit as end:
        if end.code in (INTERRUPTED, TERMINATED):
            _leave(end.code)
        raise
    finally:
        gc.freeze()


def _leave(code: int) -> None:
    """Exit without waiting for threads that still compute. They write no files, and ours are cleared away by now."""
    if threading.active_count() == 1:
        sys.exit(code)
    with suppress(OSError, AttributeError):  # there may be no stream, or nobody who reads it
        sys.stdout.flush()
    os._exit(code)


if __name__ == "__main__":
    main()
