"""Writes small IDS files, and checks sketched models against them."""

import json
from xml.sax.saxutils import escape, quoteattr

from support import sketch
from support.program import run

ROOT_TAG = (
    '<ids xmlns="http://standards.buildingsmart.org/IDS" '
    'xmlns:xs="http://www.w3.org/2001/XMLSchema">'
)


class Xml(str):
    """Markup, where any other text is a simpleValue."""


def element(tag, /, *children, **attributes):
    given = "".join(f" {key}={quoteattr(str(text))}" for key, text in attributes.items())
    return Xml(f"<{tag}{given}>{''.join(children)}</{tag}>")


def parameter(name, value):
    if value is None:
        return ""
    return element(name, value if isinstance(value, Xml) else element("simpleValue", escape(value)))


def restriction(**constraints):
    """As restriction(enumeration=["a", "b"], maxLength=3)."""
    parts = [
        element(f"xs:{kind}", value=each)
        for kind, values in constraints.items()
        for each in (values if isinstance(values, list) else [values])
    ]
    return element("xs:restriction", *parts)


def pattern(*texts):
    return restriction(pattern=list(texts))


def one_of(*texts):
    return restriction(enumeration=list(texts))


def entity(name, predefined=None):
    return element("entity", parameter("name", name), parameter("predefinedType", predefined))


def attribute(name, value=None, **more):
    return element("attribute", parameter("name", name), parameter("value", value), **more)


def prop(pset, name, value=None, **more):
    parts = parameter("propertySet", pset), parameter("baseName", name), parameter("value", value)
    return element("property", *parts, **more)


def classification(system, value=None, **more):
    return element("classification", parameter("value", value), parameter("system", system), **more)


def material(value=None, **more):
    return element("material", parameter("value", value), **more)


def part_of(name, predefined=None, **more):
    return element("partOf", entity(name, predefined), **more)


def specification(applicability, requirements="", occurs=(1, "unbounded"), **more):
    return element(
        "specification",
        element("applicability", applicability, minOccurs=occurs[0], maxOccurs=occurs[1]),
        element("requirements", requirements),
        **{"name": "S", "ifcVersion": "IFC2X3 IFC4 IFC4X3_ADD2"} | more,
    )


def document(*specifications):
    """Specification n is on line n + 1."""
    body = "\n".join(specifications)
    return (
        f"{ROOT_TAG}<info><title>T</title></info><specifications>\n{body}\n</specifications></ids>"
    )


def check(folder, text, records, *more, schema="IFC4", status=(0, 1)):
    """The result of a run, with the `rows` of its JSON Lines."""
    (folder / "t.ids").write_bytes(text if isinstance(text, bytes) else text.encode())
    arguments = ["check", "--only", "ids", "--require", "t.ids", "--format", "jsonl", *more, "-"]
    result = run(*arguments, stdin=sketch.model(records, schema), status=status, cwd=folder)
    result.rows = [json.loads(line) for line in result.stdout.splitlines()]
    return result


def failing(folder, applicability, requirements, records, schema="IFC4"):
    """The ids of the records that fail. None among them means that nothing applied."""
    result = check(
        folder, document(specification(applicability, requirements)), records, schema=schema
    )
    assert result.returncode == bool(result.rows)
    return [row["id"] for row in result.rows]


def applicable(folder, applicability, records, schema="IFC4"):
    text = document(specification(applicability, occurs=(0, 0)))
    return [row["id"] for row in check(folder, text, records, schema=schema).rows]
