"""Writes a case that is given as a dictionary in TOML, which the program reads."""

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from gyrowave.errors import CaseError


def to_toml(case: Mapping[str, Any]) -> str:
    """Each table takes one line. A key whose value is None is left out."""
    return "".join(f"{entry}\n" for entry in _entries(case, ""))


def value_text(value: Any, key: str) -> str:
    """A value in TOML. `key` is its dotted name, for the error if it has no such form."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str | os.PathLike):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entries(value, f"{key}.")) + "}"
    if isinstance(value, list | tuple | range):
        items = (value_text(item, f"{key}[{i}]") for i, item in enumerate(value))
        return "[" + ", ".join(items) + "]"
    raise CaseError(
        f"{key}: a case holds real numbers, text, lists and dictionaries, and not {value!r}"
    )


def _entries(table: Mapping[str, Any], prefix: str) -> list[str]:
    return [
        f"{value_text(str(name), prefix)} = {value_text(value, f'{prefix}{name}')}"
        for name, value in table.items()
        if value is not None
    ]
