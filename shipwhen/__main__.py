"""The `shipwhen` command. Python exits 1 on a crash, which a pipeline would read as "keep testing".

So this file imports nothing that could fail until it is ready to catch the failure.
"""

import os
import sys

FAILURE = 2


def main(argv: list[str] | None = None) -> int:
    try:
        return _run(argv)
    except OSError:
        # The complaint could not be written, as to a closed pipe. Python's last flush would fail too.
        os._exit(FAILURE)


def _run(argv: list[str] | None) -> int:
    try:
        from shipwhen._shadowing import shadowed

        if not (problem := shadowed()):
            from service.cli.main import main as run

            return run(argv)
    except SystemExit as stop:
        # argparse has printed its help or its complaint. No verdict comes this way.
        if not isinstance(stop.code, str):
            return FAILURE if stop.code else 0
        problem = stop.code
    except KeyboardInterrupt:
        problem = "interrupted"
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        problem = "internal error"
    print(f"shipwhen: {problem}", file=sys.stderr, flush=True)
    return FAILURE


if __name__ == "__main__":
    sys.exit(main())
