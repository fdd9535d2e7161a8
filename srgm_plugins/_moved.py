"""The modules that stored pickles name, and where their classes live now.

Importing this module makes the old names importable. They load nothing until a class is asked for.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_OLD_MODULES = ("_data", "_calendar", "_closings")
# Each class that a pickled history may take from them, and its module now.
_HOMES = {
    "Calendar": "_history.calendar",
    "Closings": "_history.closings",
    "FailureCounts": "_history.failures",
    "FailureTimes": "_history.failures",
    "Source": "_history.source",
}


class _OldModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__package__}.{_HOMES[name]}"), name)


for _old in _OLD_MODULES:
    sys.modules[f"{__package__}.{_old}"] = _OldModule(f"{__package__}.{_old}")
