"""The table behind a history, and which of its rows the history holds, as text that R can keep."""

from __future__ import annotations

import base64
import json
import zlib
from dataclasses import asdict, fields
from functools import lru_cache

from srgm_plugins._history.conditions import Condition
from srgm_plugins._history.packing import as_plain, from_plain
from srgm_plugins._history.parts import Part
from srgm_plugins._reading import export

from .values import Plain
from .wording import in_r

# The quickest level, which already shrinks an export to about a quarter.
_COMPRESSION = 1


def store(part: Part, with_table: bool) -> Plain:
    """The fields `part` and `table`, as far as the history has them."""
    kept = {}
    about = {one.name: getattr(part, one.name) for one in fields(part) if one.name != "export"}
    if part.conditions or with_table:
        about["conditions"] = [_plain_condition(condition) for condition in part.conditions]
        about["cautions"] = [in_r(caution) for caution in part.cautions]
        kept["part"] = json.dumps(about)
    if with_table and isinstance(part.export, export.ReadTable):
        kept["table"] = _as_text(part.export)
    return kept


def restore(kept: Plain) -> Part:
    about = json.loads(kept.get("part") or "{}")
    about["conditions"] = tuple(map(_condition, about.get("conditions", ())))
    about["cautions"] = tuple(about.get("cautions", ()))
    if kept.get("table"):
        about["export"] = _from_text(kept["table"])
    return Part(**about)


def _plain_condition(condition: Condition) -> Plain:
    return asdict(condition) | {"values": as_plain(condition.values)}


def _condition(plain: Plain) -> Condition:
    return Condition(**(plain | {"values": from_plain(plain["values"])}))


# The groups of one table all hold it, so it is converted only once.
@lru_cache(maxsize=1)
def _as_text(table: export.ReadTable) -> str:
    content, about = table.stored()
    packed = zlib.compress(json.dumps(about).encode() + b"\n" + content, _COMPRESSION)
    return base64.b64encode(packed).decode()


@lru_cache(maxsize=1)
def _from_text(text: str) -> export.ReadTable:
    about, _, content = zlib.decompress(base64.b64decode(text)).partition(b"\n")
    return export.restored(content, json.loads(about))
