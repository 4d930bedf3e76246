#!/usr/bin/env python3
"""Writes the tables of src/schema/generated/ from the EXPRESS schemas and the standard's sets.

The tables are committed, so a build needs no Python. `make schema` runs this.
"""

import argparse
from pathlib import Path

from schemagen import classes, express, rules, sets
from schemagen.names import Names


def generate(source: Path) -> dict[str, str]:
    """The text of each generated file, by its name."""
    schemas = express.read_all(source)
    names = Names(schemas)
    tables = classes.Tables(names)
    return {
        "names.h": names.header(),
        "schema.inc": tables.text(schemas),
        "schema_rules.inc": rules.tables(schemas, names, tables.types),
        "standard_sets.inc": sets.tables(source, names),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="the folder of the .exp and .csv files")
    default = Path(__file__).resolve().parent.parent / "src/schema/generated"
    parser.add_argument("-o", "--output", type=Path, default=default, help="where to write")
    args = parser.parse_args()
    try:
        files = generate(args.source)
        args.output.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (args.output / name).write_bytes(text.encode("ascii"))
    except (OSError, ValueError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")


if __name__ == "__main__":
    main()
