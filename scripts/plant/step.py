"""Just enough ISO 10303-21 to write a model: values, records and the file around them."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Sequence

GLOBAL_ID_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"


class Token(str):
    """Text that is written as it stands: a reference, an enumeration, a typed value."""


DERIVED = Token("*")


def enum(word: str | None) -> Token | None:
    return Token(f".{word}.") if word else None


def typed(name: str, value: object) -> Token:
    return Token(f"{name.upper()}({encode(value)})")


def global_id(key: str) -> str:
    """Derived from a key, so that a thing has one GlobalId in every schema and every run."""
    number = int.from_bytes(hashlib.sha256(key.encode()).digest()[:16], "big")
    return "".join(GLOBAL_ID_DIGITS[number >> shift & 63] for shift in range(126, -1, -6))


def encode(value: object) -> str:
    match value:
        case None:
            return "$"
        case Token():
            return value
        case bool():
            return ".T." if value else ".F."
        case int():
            return str(value)
        case float():
            return f"{value + 0.0:.9f}".rstrip("0")  # Adding zero takes the sign off -0.0.
        case str():
            text = value.replace("\\", "\\\\").replace("'", "''")
            return "'" + re.sub(r"[^ -~]+", escape, text) + "'"
        case Sequence():
            return "(" + ",".join(map(encode, value)) + ")"
    raise TypeError(f"no STEP form for {value!r}")


def escape(run: re.Match[str]) -> str:
    return "\\X2\\" + run[0].encode("utf-16-be").hex().upper() + "\\X0\\"


class StepFile:
    def __init__(self, schema: str) -> None:
        self.schema = schema
        self.records: list[str] = []
        self.known: dict[str, Token] = {}

    def add(self, keyword: str, *values: object) -> Token:
        reference = Token(f"#{len(self.records) + 1}")
        self.records.append(f"{reference}={keyword.upper()}{encode(values)};")
        return reference

    def shared(self, keyword: str, *values: object) -> Token:
        """Like add, but an equal record is written only once."""
        key = keyword + encode(values)
        if key not in self.known:
            self.known[key] = self.add(keyword, *values)
        return self.known[key]

    def text(self, name: str, view: str) -> str:
        origin = (name, "2024-01-01T00:00:00", [""], [""], "make_plant.py", "ifcsift", "")
        lines = [
            "ISO-10303-21;",
            "HEADER;",
            f"FILE_DESCRIPTION{encode(([f'ViewDefinition [{view}]'], '2;1'))};",
            f"FILE_NAME{encode(origin)};",
            f"FILE_SCHEMA{encode([[self.schema]])};",
            "ENDSEC;",
            "DATA;",
            *self.records,
            "ENDSEC;",
            "END-ISO-10303-21;",
        ]
        return "\n".join(lines) + "\n"
