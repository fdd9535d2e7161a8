"""The modules that stored pickles name, and where their classes live now.

Importing this module makes the old names importable. They load nothing until a class is asked for.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

# For each old module: its new name, and the classes that a pickled history may take from it.
_MOVED = {
    "_data": ("_history.failures", ("FailureCounts", "FailureTimes", "Source")),
    "_calendar": ("_history.calendar", ("Calendar",)),
    "_closings": ("_history.closings", ("Closings",)),
}


class _OldModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        home, classes = _MOVED[self.__name__.rpartition(".")[2]]
        if name not in classes:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__package__}.{home}"), name)


for _old in _MOVED:
    sys.modules[f"{__package__}.{_old}"] = _OldModule(f"{__package__}.{_old}")
