"""The committed schema tables: they are current, and they agree with IfcOpenShell.

The comparison goes through the compiled tables, so it covers the reader, the emitter and schema.c.
"""

import ctypes as c
import os
import subprocess
import sys
from pathlib import Path

import pytest
from ifcopenshell import ifcopenshell_wrapper as reference

ROOT = Path(__file__).resolve().parents[2]
U16 = c.c_uint16
UNBOUNDED = 65535
KINDS = (
    *("integer", "real", "number", "string", "binary", "boolean", "logical"),
    *("enum", "entity", "select", "defined", "list", "set", "array"),
)


def struct(**fields):
    return type("Struct", (c.Structure,), {"_fields_": list(fields.items())})


Span = struct(at=c.c_char_p, len=c.c_size_t)
Attribute = struct(name=U16, type=U16, optional=c.c_bool, derived=c.c_bool)
Inverse = struct(name=U16, source=U16, via=U16, min=U16, max=U16, single=c.c_bool)
Type = struct(
    kind=c.c_int,
    name=c.c_char_p,
    of=U16,
    cls=U16,
    min=U16,
    max=U16,
    unique=c.c_bool,
    count=c.c_size_t,
)
SIGNATURES = {
    "schema_find": (c.c_void_p, Span, c.c_void_p),
    "class_name": (c.c_char_p, U16),
    "attr_name": (c.c_char_p, U16),
    "class_find": (U16, Span),
    "schema_has": (c.c_bool, c.c_void_p, U16),
    "schema_is_abstract": (c.c_bool, c.c_void_p, U16),
    "schema_parent": (U16, c.c_void_p, U16),
    "schema_attributes": (struct(at=c.POINTER(Attribute), count=c.c_size_t), c.c_void_p, U16),
    "schema_inverses": (struct(at=c.POINTER(Inverse), count=c.c_size_t), c.c_void_p, U16),
    "schema_type": (Type, c.c_void_p, U16),
    "schema_find_type": (U16, c.c_void_p, Span),
    "schema_item": (c.c_char_p, c.c_void_p, U16, c.c_size_t),
    "schema_choice": (U16, c.c_void_p, U16, c.c_size_t),
}


def span(text):
    return Span(text.encode(), len(text))


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("schema") / "schema.so"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-Isrc", "src/schema/schema.c", "-o", path], cwd=ROOT, check=True
    )
    loaded = c.CDLL(str(path))
    for name, (result, *arguments) in SIGNATURES.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, arguments
    return loaded


class Ours:
    """Describes a schema of ours in the terms of the `their_` functions below."""

    def __init__(self, library, name):
        self.lib = library
        self.schema = library.schema_find(span(name), None)

    def cls(self, number):
        return self.lib.class_name(number).decode().upper()

    def attr(self, number):
        return self.lib.attr_name(number).decode().upper()

    def type(self, number):
        found = self.lib.schema_type(self.schema, number)
        if found.name or found.cls:
            return found.name.decode().upper() or self.cls(found.cls)
        if found.of:
            return (KINDS[found.kind], found.min, found.max, self.type(found.of))
        return KINDS[found.kind]

    def definition(self, name):
        number = self.lib.schema_find_type(self.schema, span(name))
        found = self.lib.schema_type(self.schema, number)
        indices = range(found.count)
        if KINDS[found.kind] == "enum":
            return sorted(self.lib.schema_item(self.schema, number, i).decode() for i in indices)
        if KINDS[found.kind] == "select":
            return {self.type(self.lib.schema_choice(self.schema, number, i)) for i in indices}
        return self.type(found.of)

    def entity(self, number):
        attributes = self.lib.schema_attributes(self.schema, number)
        inverses = self.lib.schema_inverses(self.schema, number)
        return (
            self.cls(self.lib.schema_parent(self.schema, number)),
            self.lib.schema_is_abstract(self.schema, number),
            [
                (self.attr(a.name), self.type(a.type), a.optional, a.derived)
                for a in attributes.at[: attributes.count]
            ],
            sorted(
                (
                    self.attr(i.name),
                    self.cls(i.source),
                    self.attr(i.via),
                    i.single or (i.min, i.max),
                )
                for i in inverses.at[: inverses.count]
            ),
        )

    def entities(self):
        present = (n for n in range(UNBOUNDED) if self.lib.schema_has(self.schema, n))
        return {self.cls(number): self.entity(number) for number in present}


def upper(declaration):
    return declaration.name().upper() if declaration else ""


def bounds(aggregate):
    return (max(aggregate.bound1(), 0), UNBOUNDED if aggregate.bound2() < 0 else aggregate.bound2())


def their_type(type_):
    if named := type_.as_named_type():
        return upper(named.declared_type())
    if aggregate := type_.as_aggregation_type():
        kind = aggregate.type_of_aggregation_string()
        low, high = bounds(aggregate)
        if kind == "array":
            low = high = high - low + 1
        return (kind, low, high, their_type(aggregate.type_of_element()))
    return type_.as_simple_type().declared_type()


def their_choices(declaration):
    if select := declaration.as_select_type():
        return set().union(*map(their_choices, select.select_list()))
    return {upper(declaration)}


def their_definition(declaration):
    if enumeration := declaration.as_enumeration_type():
        return sorted(enumeration.enumeration_items())
    if defined := declaration.as_type_declaration():
        return their_type(defined.declared_type())
    return their_choices(declaration)


def their_entity(entity):
    return (
        upper(entity.supertype()),
        entity.is_abstract(),
        [
            (upper(a), their_type(a.type_of_attribute()), a.optional(), derived)
            for a, derived in zip(entity.all_attributes(), entity.derived(), strict=True)
        ],
        sorted(
            (
                upper(i),
                upper(i.entity_reference()),
                upper(i.attribute_reference()),
                not i.type_of_aggregation_string() or bounds(i),
            )
            for i in entity.all_inverse_attributes()
        ),
    )


@pytest.mark.parametrize("name", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
def test_classes_agree(library, name):
    ours = Ours(library, name).entities()
    theirs = {upper(each): their_entity(each) for each in reference.schema_by_name(name).entities()}
    assert len(theirs) > 600
    assert ours.keys() == theirs.keys()
    for cls, expected in theirs.items():
        assert ours[cls] == expected, cls


@pytest.mark.parametrize("name", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
def test_named_types_agree(library, name):
    ours = Ours(library, name)
    types = [each for each in reference.schema_by_name(name).declarations() if not each.as_entity()]
    assert len(types) > 300
    for each in types:
        assert ours.definition(each.name()) == their_definition(each), each.name()


def test_the_committed_tables_are_current(tmp_path):
    source = Path(os.environ.get("IFCSIFT_SHARED", ""), "standard/schema")
    if not source.is_dir():
        pytest.skip("IFCSIFT_SHARED does not name the shared material")
    subprocess.run(
        [sys.executable, ROOT / "scripts/generate_schema.py", source, "-o", tmp_path], check=True
    )
    committed = {path.name: path.read_bytes() for path in (ROOT / "src/schema/generated").iterdir()}
    fresh = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    stale = [name for name in committed | fresh if committed.get(name) != fresh.get(name)]
    assert not stale, "run `make schema`"
