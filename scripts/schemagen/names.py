"""Numbers the classes and the attribute names of all schemas together."""

from collections.abc import Iterable

from . import emit
from .express import Schema


class Numbering:
    """Numbers names from 1, sorted in upper case. Of two spellings, the last one given stays."""

    def __init__(self, names: Iterable[str]) -> None:
        spellings = {name.upper(): name for name in names}
        self.names = [spellings[key] for key in sorted(spellings)]
        self.numbers = {name.upper(): number for number, name in enumerate(self.names, 1)}

    def __contains__(self, name: str) -> bool:
        return name.upper() in self.numbers

    def __getitem__(self, name: str | None) -> int:
        return self.numbers[name.upper()] if name else 0


class Names:
    def __init__(self, schemas: list[Schema]) -> None:
        entities = [entity for schema in schemas for entity in schema.entities.values()]
        self.classes = Numbering(entity.name for entity in entities)
        forward = [each.name for entity in entities for each in entity.attributes]
        inverse = [each.name for entity in entities for each in entity.inverses]
        self.attributes = Numbering(inverse + forward)

    def header(self) -> str:
        def enum(first: str, names: Iterable[str], last: str) -> str:
            return "enum {\n" + "".join(f"{n},\n" for n in [f"{first} = 0", *names, last]) + "};\n"

        return emit.file(
            "#ifndef SCHEMA_GENERATED_NAMES_H\n#define SCHEMA_GENERATED_NAMES_H\n",
            enum("NO_CLASS", self.classes.names, "CLASS_COUNT"),
            enum("NO_ATTR", ("A_" + name for name in self.attributes.names), "ATTR_COUNT"),
            "#endif\n",
        )
