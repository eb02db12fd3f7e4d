"""The `shipwhen` command. Python exits 1 on a crash, which a pipeline would read as "keep testing".

So this file imports nothing but the standard library until it is ready to catch a failure.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

FAILURE = 2


def main(argv: list[str] | None = None) -> int:
    try:
        if problem := _shadowed():
            print(f"shipwhen: {problem}", file=sys.stderr)
            return FAILURE
        from service.cli.main import main as run

        return run(argv)
    except SystemExit as stop:
        # argparse has printed its help or its complaint. No verdict comes this way.
        if isinstance(stop.code, str):
            print(f"shipwhen: {stop.code}", file=sys.stderr)
        return FAILURE if stop.code else 0
    except KeyboardInterrupt:
        print("shipwhen: interrupted", file=sys.stderr)
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
        print("shipwhen: internal error", file=sys.stderr)
    return FAILURE


def _shadowed() -> str | None:
    """`service` and `schemas` are installed beside this package, and are common names."""
    home = Path(__file__).resolve().parent.parent
    for name in ("service", "schemas"):
        spec = find_spec(name)
        if spec and spec.origin and Path(spec.origin).resolve().parent.parent != home:
            return (
                f"{spec.origin} hides shipwhen's own `{name}` package. Take its folder off the Python path: "
                "unset PYTHONPATH, or run from another folder."
            )
    return None


if __name__ == "__main__":
    sys.exit(main())
