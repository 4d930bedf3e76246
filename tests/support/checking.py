"""Runs `check`, on files and on models made of a few records."""

import json
import re

from support.program import run

HEADER = (
    "HEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
    "FILE_NAME('','2024-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('{}'));\nENDSEC;\n"
)


def model(records, schema="IFC4"):
    body = records if isinstance(records, str) else "\n".join(records)
    text = f"ISO-10303-21;\n{HEADER.format(schema)}DATA;\n{body}\nENDSEC;\nEND-ISO-10303-21;\n"
    return text.encode("latin-1")


def off_the_fast_path(data):
    """The same model with a comment in each record, which sends it to the full check."""
    commented = re.sub(rb"(?m)^(#\d+)( ?=)", rb"\1/**/\2", data)
    assert commented != data
    return commented


def check(source, only, *more):
    """The rows of JSON Lines for a path, or for the bytes of a model."""
    piped = isinstance(source, bytes)
    arguments = ["check", "--only", only, "--format", "jsonl", *more, "-" if piped else source]
    result = run(*arguments, stdin=source if piped else b"", status=(0, 1))
    rows = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.returncode == any(row["severity"] == "error" for row in rows)
    return rows


def listed_rules(schema):
    """Whether each rule of a schema is evaluated, by name."""
    result = run("check", "--list-rules", "--schema", schema, "--format", "jsonl")
    rows = [json.loads(line) for line in result.stdout.splitlines()]
    assert len({row["rule"] for row in rows}) == len(rows)
    return {row["rule"]: row["evaluated"] for row in rows}
