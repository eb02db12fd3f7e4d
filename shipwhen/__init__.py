"""Can we release, and if not, when? The routes' answers as functions, with no server.

The command starts here too, so nothing is imported until a name is used.
"""

__all__ = [
    "InputError",
    "LimitError",
    "ShipwhenError",
    "cost",
    "fit",
    "forecast",
    "gate",
    "read",
    "release",
    "reliability",
]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from service.errors import InputError, LimitError, ShipwhenError
    from shipwhen._functions import cost, fit, forecast, gate, read, release, reliability
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'shipwhen' has no attribute {name!r}")
        from importlib import import_module

        from shipwhen._shadowing import shadowed

        if problem := shadowed():
            raise ImportError(problem)
        module = import_module("service.errors" if name.endswith("Error") else "shipwhen._functions")
        globals()[name] = value = getattr(module, name)
        return value

    def __dir__() -> list[str]:
        return __all__
