"""Reads the part of EXPRESS (ISO 10303-11) that the IFC schemas use, and refuses the rest.

EXPRESS ignores letter case, so every dictionary here is keyed by the name in upper case.
"""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

# In the order of `enum schema_version`.
FILES = {
    "IFC2X_FINAL": "IFC2X_FINAL.exp",
    "IFC2X2_FINAL": "IFC2X2_FINAL.exp",
    "IFC2X3": "IFC2X3_TC1.exp",
    "IFC4": "IFC4_ADD2_TC1.exp",
    "IFC4X1": "IFC4X1.exp",
    "IFC4X2": "IFC4X2.exp",
    "IFC4X3_ADD2": "IFC4X3_ADD2.exp",
}


@dataclass(frozen=True)
class Attribute:
    name: str
    type: str  # as written, such as "LIST [1:?] OF IfcLabel"
    optional: bool
    derived: bool = False


@dataclass(frozen=True)
class Inverse:
    name: str
    source: str
    via: str
    low: int
    high: int | None
    single: bool


@dataclass(frozen=True)
class Rule:
    name: str
    body: str


@dataclass
class Entity:
    """Holds what the entity itself declares; Schema adds what it inherits."""

    name: str
    parent: str | None
    abstract: bool
    attributes: list[Attribute] = field(default_factory=list)
    redeclared: set[str] = field(default_factory=set)
    inverses: list[Inverse] = field(default_factory=list)
    unique: list[Rule] = field(default_factory=list)
    where: list[Rule] = field(default_factory=list)


@dataclass
class NamedType:
    name: str
    definition: str
    where: list[Rule]


@dataclass
class Schema:
    name: str
    entities: dict[str, Entity]
    types: dict[str, NamedType]
    global_rules: list[Rule]

    def lineage(self, entity: Entity) -> list[Entity]:
        """The entity and its ancestors, root first."""
        above = self.lineage(self.entities[entity.parent.upper()]) if entity.parent else []
        return [*above, entity]

    def attributes(self, entity: Entity) -> list[Attribute]:
        lineage = self.lineage(entity)
        derived = {name for each in lineage for name in each.redeclared}
        return [
            replace(attribute, derived=attribute.name.upper() in derived)
            for each in lineage
            for attribute in each.attributes
        ]

    def inverses(self, entity: Entity) -> list[Inverse]:
        return [inverse for each in self.lineage(entity) for inverse in each.inverses]


def parse(pattern: str, text: str) -> re.Match[str]:
    match = re.fullmatch(pattern, text)
    if not match:
        raise ValueError(f"unsupported EXPRESS: {text[:200]}")
    return match


def members(definition: str, keyword: str) -> list[str] | None:
    """The items of an ENUMERATION OF, or the choices of a SELECT; None for another type."""
    match = re.fullmatch(keyword + r" ?\((.*)\)", definition)
    return [name.strip() for name in match[1].split(",")] if match else None


def sections(text: str) -> dict[str, list[str]]:
    """The statements of a declaration, by the keyword above them; "" for those under none."""
    found: dict[str, list[str]] = {
        name: [] for name in ("", "DERIVE", "INVERSE", "UNIQUE", "WHERE")
    }
    section = ""
    for statement in filter(None, map(str.strip, text.split(";"))):
        match = parse(r"(?:(DERIVE|INVERSE|UNIQUE|WHERE) )?(.*)", statement)
        section = match[1] or section
        found[section].append(match[2])
    return found


def read_rule(statement: str) -> Rule:
    return Rule(*parse(r"(\w+) ?: ?(.*)", statement).groups())


def read_attribute(statement: str) -> Attribute:
    name, optional, type_ = parse(r"(\w+) ?: ?(OPTIONAL )?(.*)", statement).groups()
    return Attribute(name, type_, bool(optional))


def read_inverse(statement: str) -> Inverse:
    pattern = r"(\w+) ?: ?(SET ?(?:\[(\d+):(\d+|\?)\])? ?OF )?(\w+) FOR (\w+)"
    name, many, low, high, source, via = parse(pattern, statement).groups()
    if not many:
        return Inverse(name, source, via, 1, 1, single=True)
    limit = None if high in (None, "?") else int(high)
    return Inverse(name, source, via, int(low or 0), limit, single=False)


def read_entity(name: str, text: str) -> Entity:
    head, _, rest = text.partition(";")
    parent = re.search(r"SUBTYPE OF ?\((.*?)\)", head)
    parts = sections(rest)
    redeclared = (re.match(r"SELF\\\w+\.(\w+)", statement) for statement in parts["DERIVE"])
    return Entity(
        name,
        parent=parse(r" ?(\w+) ?", parent[1])[1] if parent else None,
        abstract="ABSTRACT" in head.split(),
        attributes=[read_attribute(statement) for statement in parts[""]],
        redeclared={match[1].upper() for match in redeclared if match},
        inverses=[read_inverse(statement) for statement in parts["INVERSE"]],
        unique=[read_rule(statement) for statement in parts["UNIQUE"]],
        where=[read_rule(statement) for statement in parts["WHERE"]],
    )


def read_type(name: str, text: str) -> NamedType:
    parts = sections(text)
    definition = parse(r"= ?(.*)", ";".join(parts[""]))[1]
    return NamedType(name, definition, [read_rule(statement) for statement in parts["WHERE"]])


def read(name: str, path: Path) -> Schema:
    # Strings are matched too, so that a comment's marks mean nothing inside one.
    string_or_comment = r"('[^']*')|\(\*.*?\*\)|--[^\n]*"
    text = path.read_text(encoding="latin-1")
    text = " ".join(re.sub(string_or_comment, lambda m: m[1] or " ", text, flags=re.S).split())

    def declarations(keyword: str) -> list[tuple[str, str]]:
        return re.findall(rf"\b{keyword} (\w+)(.*?)\bEND_{keyword} ?;", text)

    return Schema(
        name,
        entities={n.upper(): read_entity(n, body) for n, body in declarations("ENTITY")},
        types={n.upper(): read_type(n, body) for n, body in declarations("TYPE")},
        global_rules=[Rule(n, body) for n, body in declarations("RULE")],
    )


def read_all(folder: Path) -> list[Schema]:
    return [read(name, folder / file) for name, file in FILES.items()]
