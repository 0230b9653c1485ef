import sys


def main() -> None:
    # Imported here, so that a Ctrl-C during the import prints no traceback.
    try:
        from regions.cli.app import main as run

        run()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
