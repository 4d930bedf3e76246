"""Small models for tests, in which `@` stands for a fresh GlobalId and `...` for the remaining
attributes, all unset."""

import functools
import itertools
import re

import ifcopenshell.ifcopenshell_wrapper as wrapper

from support import checking


@functools.cache
def attribute_count(schema, keyword):
    return wrapper.schema_by_name(schema).declaration_by_name(keyword).attribute_count()


def filled(line, schema):
    found = re.fullmatch(r"\s*(#[\w{}]+=(\w+)\()(.*?),?\.\.\.(.*)\);", line)
    if not found:
        return line.strip()
    head, keyword, before, after = found.groups()
    given = re.sub(r"'[^']*'", "x", before + after)
    while "(" in given:
        given = re.sub(r"\([^()]*\)", "x", given)
    unset = attribute_count(schema, keyword) - given.count(",") - 1
    return f"{head}{before}{',$' * unset}{after});"


def records(text, schema="IFC4"):
    return "\n".join(filled(line, schema) for line in text.strip().split("\n"))


def model(text, schema="IFC4"):
    """The records start on line 8. Characters up to U+00FF stand for bytes."""
    numbers = itertools.count()
    body = re.sub(r"\(@", lambda _: f"('0{next(numbers):021}'", records(text, schema))
    return checking.model(body, schema)


def valves(*names, encoding="utf-8"):
    """A model of valves #1, #2 ... that have these names, as raw text."""
    lines = [f"#{n}=IFCVALVE(@,$,'{name}',...);" for n, name in enumerate(names, 1)]
    return model("\n".join(lines).encode(encoding).decode("latin-1"))
