"""Writes the tables behind src/schema/schema_rules.c. Of a rule's body, only a number is kept."""

from . import emit, families
from .classes import Types
from .emit import Row
from .express import Entity, Rule, Schema
from .names import Names

NAME_SIZE = 48


class Rules:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.bodies: dict[str, int] = {}

    def row(self, rule: Rule, family: str = "FAMILY_OTHER", *cells: int | str) -> Row:
        if len(rule.name) >= NAME_SIZE:
            raise ValueError(f"{rule.name} is too long for struct schema_rule")
        body = self.bodies.setdefault(families.normal(rule.body), len(self.bodies) + 1)
        return (f'"{rule.name}"', family, body, *cells)

    def where(self, schema: Schema, entity: Entity, rule: Rule) -> Row:
        if type_ := families.assigned_type(entity, rule, self.names):
            return self.row(rule, "FAMILY_TYPE_ASSIGNED", 0, 0, self.names.classes[type_])
        if pair := families.label_attributes(rule):
            enumeration, label = pair
            own = {attribute.name.upper() for attribute in schema.attributes(entity)}
            # IFC2X2 asks a type for ObjectType, which a type lacks.
            if label == "OBJECTTYPE" and label not in own:
                label = "ELEMENTTYPE"
            # IfcServiceLifeFactor has no label at all, so its rule cannot be evaluated as one.
            if {enumeration, label} <= own:
                attr = self.names.attributes
                return self.row(rule, "FAMILY_LABEL", attr[enumeration], attr[label])
        return self.row(rule)

    def unique(self, rule: Rule) -> Row:
        key = tuple(self.names.attributes[name] for name in families.shape(rule).split(","))
        return self.row(rule, "FAMILY_OTHER", 0, 0, 0, emit.initializer(key))

    def of_entity(self, schema: Schema, entity: Entity) -> list[Row]:
        where = [self.where(schema, entity, rule) for rule in entity.where]
        return [*map(self.unique, entity.unique), *where]


def tables(schemas: list[Schema], names: Names, types: Types) -> str:
    made = Rules(names)
    runs = emit.Runs()
    owners: list[Row] = []
    for version, schema in enumerate(schemas):
        entities, named = schema.entities.values(), schema.types.values()
        # In the order of `enum owner_kind`.
        kinds: list[dict[int, list[Row]]] = [
            {names.classes[e.name]: made.of_entity(schema, e) for e in entities},
            {types.add(schema, t.name): list(map(made.row, t.where)) for t in named},
            {0: list(map(made.row, schema.global_rules))},
        ]
        for kind, rules in enumerate(kinds):
            owners += [(version, kind, n, *runs.add(rules[n])) for n in sorted(rules) if rules[n]]
    return emit.file(
        emit.array("struct schema_rule rules[]", runs.rows),
        emit.array("struct rule_owner owners[]", owners),
    )
