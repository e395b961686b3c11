"""Turns Python values into the words of a command line."""

import os
from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import TypeAlias

Duration: TypeAlias = str | timedelta
"""A timedelta, or text with its unit, such as "200ms"."""

Word: TypeAlias = str | int | float | timedelta | os.PathLike[str] | Sequence[str | int]
"""One argument. A list is joined with commas, as a group of nodes is."""

Repeated: TypeAlias = str | int | os.PathLike[str] | Sequence[Word] | Mapping[str, Word]
"""One value or several. A mapping gives name=value for each entry."""


def word(value: object) -> str:
    match value:
        case timedelta():
            return f"{value // timedelta(microseconds=1)}us"
        case os.PathLike():
            return os.fsdecode(value)
        case list() | tuple():
            return ",".join(map(word, value))
        case str() | int() | float() if not isinstance(value, bool):
            return str(value)
    raise TypeError(f"shardlab takes text, numbers, paths and timedeltas, not {value!r}")


def flag(name: str, value: Word | None) -> list[str]:
    """Return the flag for an option, or nothing if it is None or False."""
    if value is None or value is False:
        return []
    return [f"--{name}" if value is True else f"--{name}={word(value)}"]


def repeated_flag(name: str, value: Repeated | None) -> list[str]:
    """Return a flag for each of an option's values."""
    if isinstance(value, Mapping):
        return [f"--{name}={key}={word(item)}" for key, item in value.items()]
    if isinstance(value, list | tuple):
        return [f"--{name}={word(item)}" for item in value]
    return [] if value is None else [f"--{name}={word(value)}"]
