"""Lists and counts of things inside a sentence."""

from collections.abc import Iterable


def name_some(names: Iterable[str], most: int = 10) -> str:
    """The first few names, and how many follow."""
    listed = list(names)
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
