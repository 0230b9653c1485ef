import gc
import sys


def main() -> None:
    # The libraries' million lasting objects would be searched for cycles again and again, and once more at the exit.
    gc.set_threshold(100_000, 20, 20)
    # Imported here, so that a Ctrl-C during the import prints no traceback.
    try:
        from regions.cli.app import main as run

        run()
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
