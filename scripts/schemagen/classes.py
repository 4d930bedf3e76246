"""Writes the tables of src/schema/schema.c, whose structs give the order of each row's cells."""

import re
from collections import Counter

from . import emit, families
from .emit import Row
from .express import Entity, Schema, members, parse
from .names import Names

UNBOUNDED = 65535
OFFICIAL = ("IFC2X3", "IFC4", "IFC4X3_ADD2")
SIMPLE = r"(INTEGER|REAL|NUMBER|STRING|BINARY|BOOLEAN|LOGICAL) ?(?:\((\d+)\))? ?(FIXED)?"
AGGREGATE = r"(LIST|BAG|SET|ARRAY) ?(?:\[(\d+):(\d+|\?)\])? ?OF (UNIQUE )?(.*)"

# Types that neither a rule nor a name ties to an occurrence. The last four are gone from later
# schemas, and lead to the class that took over their elements.
IRREGULAR_TYPES = {
    "IfcTypeObject": "IfcObject",
    "IfcTypeProduct": "IfcProduct",
    "IfcTypeProcess": "IfcProcess",
    "IfcTypeResource": "IfcResource",
    "IfcDoorStyle": "IfcDoor",
    "IfcWindowStyle": "IfcWindow",
    "IfcGasTerminalType": "IfcBurner",
    "IfcElectricHeaterType": "IfcSpaceHeater",
}


class Types:
    """The types of all schemas in one table, where equal ones share a row."""

    def __init__(self, names: Names, strings: emit.Strings) -> None:
        self.names = names
        self.strings = strings
        self.items = emit.Runs()
        self.choices = emit.Runs()
        # NO_TYPE stands for nothing, so it is a select with no choice.
        self.ids: dict[Row, int] = {(0, "TYPE_SELECT", 0, 0, 0, 0, 0, 0, 0): 0}

    def add(self, schema: Schema, text: str) -> int:
        named = schema.types.get(text.upper())
        name = self.strings.add(named.name if named else "")
        if not named:
            cells = self.in_place(schema, text)
        elif items := members(named.definition, "ENUMERATION OF"):
            run = self.items.add([self.strings.add(item.upper()) for item in items])
            cells = ("TYPE_ENUM", 0, 0, 0, 0, 0, *run)
        elif members(named.definition, "SELECT"):
            run = self.choices.add([self.add(schema, each) for each in leaves(schema, text)])
            cells = ("TYPE_SELECT", 0, 0, 0, 0, 0, *run)
        else:
            cells = ("TYPE_DEFINED", 0, self.add(schema, named.definition), 0, 0, 0, 0, 0)
        return self.ids.setdefault((name, *cells), len(self.ids))

    def in_place(self, schema: Schema, text: str) -> Row:
        if text.upper() in schema.entities:
            return ("TYPE_ENTITY", 0, 0, self.names.classes[text], 0, 0, 0, 0)
        if simple := re.fullmatch(SIMPLE, text):
            kind, width, fixed = simple.groups()
            most = int(width or UNBOUNDED) if kind in ("STRING", "BINARY") else 0
            return (f"TYPE_{kind}", 0, 0, 0, most if fixed else 0, most, 0, 0)
        kind, low, high, unique, element = parse(AGGREGATE, text).groups()
        least, most = int(low or 0), UNBOUNDED if high in (None, "?") else int(high)
        if kind == "ARRAY":  # its bounds are indices
            least = most = most - least + 1
        if kind == "BAG":  # written and checked as a list is
            kind = "LIST"
        distinct = bool(unique) or kind == "SET"
        return (f"TYPE_{kind}", distinct, self.add(schema, element), 0, least, most, 0, 0)


def leaves(schema: Schema, name: str) -> list[str]:
    """A select's choices, with nested selects flattened and repeats dropped."""
    named = schema.types.get(name.upper())
    choices = members(named.definition, "SELECT") if named else None
    if not choices:
        return [name.upper()]
    return list(dict.fromkeys(leaf for choice in choices for leaf in leaves(schema, choice)))


def tree_places(parents: dict[str, str]) -> dict[str, tuple[int, int]]:
    """Each class's place, from 1, in a walk of the tree, and the size of its subtree."""

    def path_to(name: str) -> list[str]:
        return [*path_to(parents[name]), name] if name else []

    paths = sorted(map(path_to, parents))
    sizes = Counter(name for path in paths for name in path)
    return {path[-1]: (place, sizes[path[-1]]) for place, path in enumerate(paths, 1)}


def lenders(schema: Schema, schemas: list[Schema]) -> list[Schema]:
    """The schemas that a lenient one borrows the classes that it lacks from, the best first.

    An exporter that strays from its declared schema mostly writes the next official one.
    """
    later = schemas[schemas.index(schema) + 1 :]
    return [*(each for each in later if each.name in OFFICIAL), *reversed(schemas)]


def partners(schemas: list[Schema], names: Names) -> list[Row]:
    """For each class, its type and its occurrence."""
    entities = [entity for schema in schemas for entity in schema.entities.values()]
    pairs = [(e.name, e.name + "Type") for e in entities if e.name + "Type" in names.classes]
    for entity in entities:
        required = (families.assigned_type(entity, rule, names) for rule in entity.where)
        pairs += [(entity.name, type_) for type_ in required if type_]
    pairs += [(occurrence, type_) for type_, occurrence in IRREGULAR_TYPES.items()]
    type_of: dict[int, int] = {}
    occurrence_of: dict[int, int] = {}
    for occurrence, type_ in pairs:
        type_of.setdefault(names.classes[occurrence], names.classes[type_])
        occurrence_of.setdefault(names.classes[type_], names.classes[occurrence])
    numbers = range(len(names.classes.names) + 1)
    return [(type_of.get(number, 0), occurrence_of.get(number, 0)) for number in numbers]


class Tables:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.strings = emit.Strings()
        # First, so that a search of the names touches few pages.
        self.class_names = [self.strings.add(name) for name in ["", *names.classes.names]]
        self.attr_names = [self.strings.add(name) for name in ["", *names.attributes.names]]
        self.types = Types(names, self.strings)
        self.attributes = emit.Runs()
        self.inverses = emit.Runs()
        self.named_types = emit.Runs()

    def class_row(self, schema: Schema, entity: Entity, place: tuple[int, int]) -> Row:
        cls, attr = self.names.classes, self.names.attributes
        first_attribute, attributes = self.attributes.add(
            [
                (attr[a.name], self.types.add(schema, a.type), a.optional, a.derived)
                for a in schema.attributes(entity)
            ]
        )
        first_inverse, inverses = self.inverses.add(
            [
                (attr[i.name], cls[i.source], attr[i.via], i.low, i.high or UNBOUNDED, i.single)
                for i in schema.inverses(entity)
            ]
        )
        runs = (first_attribute, first_inverse, attributes, inverses)
        return (*place, cls[entity.parent], *runs, entity.abstract)

    def schema_row(self, schema: Schema, borrows_from: list[Schema]) -> str:
        found: dict[str, tuple[Schema, Entity]] = {}
        for home in [schema, *borrows_from]:
            for key, entity in home.entities.items():
                found.setdefault(key, (home, entity))
        places = tree_places({key: (e.parent or "").upper() for key, (_, e) in found.items()})
        rows: list[Row] = [(0,)] * len(self.class_names)
        # Deepest first, so that a class can share the start of a descendant's lists.
        for home, entity in sorted(found.values(), key=lambda f: -len(f[0].lineage(f[1]))):
            row = self.class_row(home, entity, places[entity.name.upper()])
            rows[self.names.classes[entity.name]] = (*row, home is not schema)
        named = self.named_types.add([self.types.add(schema, key) for key in sorted(schema.types)])
        return emit.initializer((f'"{schema.name}"', schema.name, *named, emit.braces(rows)))

    def text(self, schemas: list[Schema]) -> str:
        declared = [self.schema_row(schema, []) for schema in schemas]
        lenient = [self.schema_row(schema, lenders(schema, schemas)) for schema in schemas]
        return emit.file(
            self.strings.array("strings"),
            emit.array("uint32_t class_names[CLASS_COUNT]", self.class_names),
            emit.array("uint32_t attr_names[ATTR_COUNT]", self.attr_names),
            emit.array("struct partners partners[CLASS_COUNT]", partners(schemas, self.names)),
            emit.array("struct attribute attributes[]", self.attributes.rows),
            emit.array("struct inverse inverses[]", self.inverses.rows),
            emit.array("struct type_row types[]", self.types.ids),
            emit.array("uint32_t items[]", self.types.items.rows),
            emit.array("type_id choices[]", self.types.choices.rows),
            emit.array("type_id named_types[]", self.named_types.rows),
            emit.nested_array("struct schema schemas[SCHEMA_COUNT]", declared),
            emit.nested_array("struct schema lenient_schemas[SCHEMA_COUNT]", lenient),
        )
