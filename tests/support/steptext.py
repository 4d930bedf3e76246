"""A STEP file as bytes, read by regular expressions: for what IfcOpenShell does not show.

It keeps each record's spelling, and sees dangling references and classes of no schema.
"""

import re
from functools import cached_property

STRING = rb"'(?:[^'\\]+|''|\\\\|\\S\\.|\\)*'"
COMMENT = rb"/\*.*?\*/"
HIDDEN = STRING + b"|" + COMMENT
BODY = rb"[^';/]*(?:(?:" + HIDDEN + rb"|/)[^';/]*)*"
RECORD = re.compile(COMMENT + rb"|#(\d+)\s*=\s*(\w*)(" + BODY + b");", re.DOTALL)
REFERENCE = re.compile(HIDDEN + rb"|#(\d+)", re.DOTALL)


class StepText:
    def __init__(self, data):
        self.data = data
        start = re.search(rb"ENDSEC\s*;", data).end()
        self.found = [match for match in RECORD.finditer(data, start) if match[1]]
        self.records = {int(match[1]): match[0] for match in reversed(self.found)}
        self.header = data[:start]

    @cached_property
    def references(self):
        return {
            int(match[1]): [int(n) for n in REFERENCE.findall(match[3]) if n]
            for match in reversed(self.found)
        }

    @property
    def order(self):
        return [int(match[1]) for match in self.found]

    def count(self, keyword):
        return sum(match[2].upper() == keyword.upper().encode() for match in self.found)

    def dangling(self):
        return {n for targets in self.references.values() for n in targets} - self.records.keys()

    def without(self, numbers):
        """The file's bytes, less those of some records."""
        cuts = [match.span() for match in self.found if int(match[1]) in numbers]
        edges = [0, *(edge for cut in cuts for edge in cut), len(self.data)]
        return b"".join(self.data[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True))
