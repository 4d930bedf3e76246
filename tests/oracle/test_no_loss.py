"""No query and no --drop makes `extract` lose a product, or miscount what it did.

The files are read as text, so that those which IfcOpenShell refuses are covered too. It only says
which class descends from which. Queries are drawn from each file's own classes and ids, with its
name as the seed.
"""

import functools
import random
import re
import zipfile
from collections import Counter, defaultdict

import pytest
from support.classes import lineage
from support.program import SLOW, corpus, fixtures, run
from support.steptext import HIDDEN, REFERENCE, StepText
from support.subset import closure

DROPS = [None, "geometry", "ports", "properties", "coverings", "context-geometry"]
DROPPED_CLASS = {"ports": "IfcPort", "coverings": "IfcCovering"}
QUICK = 40_000  # Bytes. Larger files are slow.
# For each relationship between a whole and its parts or belongings, the position of the whole.
WHOLE_AT = {
    "IFCRELAGGREGATES": 4,
    "IFCRELNESTS": 4,
    "IFCRELCONTAINEDINSPATIALSTRUCTURE": 5,
    "IFCRELASSIGNSTOGROUP": 6,
    "IFCRELASSIGNSTOGROUPBYFACTOR": 6,
    "IFCRELDECLARES": 4,
    "IFCRELCONNECTSPORTTOELEMENT": 5,
    "IFCRELVOIDSELEMENT": 4,
    "IFCRELPROJECTSELEMENT": 4,
    "IFCRELADHERESTOELEMENT": 4,
    "IFCRELCOVERSBLDGELEMENTS": 4,
}
FIRST_SIDE = 4  # After the attributes of IfcRoot.
TOKEN = re.compile(HIDDEN + rb"|[(),]", re.DOTALL)


@functools.cache
def ancestors(keyword, prefers_2x3):
    schemas = ["IFC2X3"] * prefers_2x3 + ["IFC4X3_ADD2", "IFC4", "IFC2X3"]
    return set(next(filter(None, (lineage(schema, keyword) for schema in schemas)), []))


def references_by_attribute(record):
    found, depth, start = [], 0, 0
    for token in TOKEN.finditer(record):
        if depth == 1 and token[0] in b",)":
            found.append([int(n) for n in REFERENCE.findall(record[start : token.start()]) if n])
        depth += (token[0] == b"(") - (token[0] == b")")
        if depth == 1 and token[0] in b"(,":
            start = token.end()
    return found


class Model:
    def __init__(self, data):
        self.text = StepText(data)
        self.is_2x = b"'IFC2X" in self.text.header.upper()
        self.ids = defaultdict(list)  # By keyword. A file may repeat an id.
        for found in self.text.found:
            self.ids[found[2]].append(int(found[1]))
        self.ids = {keyword.decode(): numbers for keyword, numbers in self.ids.items()}
        self.present = self.text.records.keys()

    @functools.cached_property
    def keywords(self):
        return {int(found[1]): found[2].decode().upper() for found in reversed(self.text.found)}

    def is_a(self, keyword, name):
        return name in ancestors(keyword, self.is_2x)

    def listed(self, name):
        return [n for keyword, each in self.ids.items() if self.is_a(keyword, name) for n in each]

    def all(self, name):
        return {number for number in self.listed(name) if self.is_a(self.keywords[number], name)}

    def count(self, name):
        return len(self.listed(name))

    def count_unknown(self, products):
        unknown = [each for keyword, each in self.ids.items() if not ancestors(keyword, self.is_2x)]
        return sum(number in products for each in unknown for number in each)

    def relationships(self, keywords):
        for number, keyword in self.keywords.items():
            if keyword in keywords:
                yield keyword, references_by_attribute(self.text.records[number])

    @functools.cached_property
    def parts(self):
        found = defaultdict(set)
        for keyword, attributes in self.relationships(WHOLE_AT):
            for whole in attributes.pop(WHOLE_AT[keyword]):
                found[whole].update(*attributes[FIRST_SIDE:])
        return found

    @functools.cached_property
    def links(self):
        """The two ends of each. In IFC2X_FINAL they follow a connection geometry."""
        sides = [each[FIRST_SIDE:] for _, each in self.relationships({"IFCRELCONNECTSPORTS"})]
        ends = [[n for side in each for n in side][:2] for each in sides]
        return [pair for pair in ends if len(pair) == 2 and set(pair) <= self.keywords.keys()]

    @functools.cached_property
    def products(self):
        """Those of a class that IfcOpenShell lacks are known by being a whole or a part."""
        tied = set(self.parts).union(*self.parts.values()) & self.keywords.keys()
        unknown = {n for n in tied if not ancestors(self.keywords[n], self.is_2x)}
        return self.all("IfcProduct") | unknown

    def with_parts(self, numbers):
        return closure(numbers, lambda n: self.parts.get(n, ()))


def queries(model, seed):
    """Endless lists of ids: all of a class, or a few products, or a few records of any kind."""
    draw, by_keyword = random.Random(seed), defaultdict(list)
    for number, keyword in sorted(model.keywords.items()):
        by_keyword[keyword].append(number)
    rooted = [keyword for keyword in sorted(by_keyword) if model.is_a(keyword, "IfcRoot")]
    products, everything = sorted(model.products), sorted(model.keywords)
    while True:
        yield by_keyword[draw.choice(sorted(by_keyword))]
        yield draw.choices(products or everything, k=draw.randint(1, 8))
        yield by_keyword[model.keywords[draw.choice(products or everything)]]
        yield by_keyword[draw.choice(rooted or sorted(by_keyword))]
        yield draw.choices(everything, k=draw.randint(1, 8))


def check_summary(summary, before, after, invert):
    def change(count):
        return count(before) - count(after) if invert else count(after)

    def number(pattern):
        return int(found[1]) if (found := re.search(pattern, summary)) else 0

    # Other readers' schemas lack some classes of release candidates.
    unknown = change(lambda model: model.count_unknown(before.products))
    elements = change(lambda model: model.count("IfcElement"))
    assert elements <= number(r"(\d+) elements? and") <= elements + unknown
    assert number(r"and (\d+) ports?") == change(lambda model: model.count("IfcPort"))
    if records := number(r"(\d+) records?"):
        assert records == change(lambda model: len(model.text.found))
    cut = sum((a in after.present) != (b in after.present) for a, b in before.links)
    assert number(r"cut (\d+) port link") == cut
    named = re.findall(r"(Ifc\w+) \((\d+)\)", re.sub(r"; cut .*", "", summary))
    for name, count in named:
        assert 0 < int(count) <= change(lambda m, name=name: m.count(name) or m.text.count(name))


def check_kept(model, after, matches, drop):
    dropped = model.all(DROPPED_CLASS[drop]) - matches if drop in DROPPED_CLASS else set()
    parts = closure(matches, lambda n: model.parts.get(n, set()) - dropped) & model.products
    assert not (matches | parts | model.all("IfcProject")) - after.present


def check_removed(model, after, matches, drop):
    dropped = model.all(DROPPED_CLASS[drop]) if drop in DROPPED_CLASS else set()
    types_gone = model.all("IfcTypeObject") - after.present
    may_go = (
        model.with_parts(matches) | dropped | model.with_parts(types_gone) & model.all("IfcPort")
    )
    assert not (model.products - may_go | model.all("IfcProject")) - after.present
    # In IFC2X3, a product may stay for the sake of its placement.
    assert not (matches - (model.products if model.is_2x else set())) & after.present


def check_refusal(model, matches, message):
    """Only the project, or a record that is no object, can be what others cannot do without."""
    assert "would remove the project" in message or "would also remove" in message, message
    objects = model.all("IfcObjectDefinition") | model.all("IfcRelationship")
    assert matches - objects or matches & model.all("IfcProject"), message


def read(path):
    if not zipfile.is_zipfile(path):
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        return archive.read(next(n for n in archive.namelist() if n.lower().endswith(".ifc")))


def real_files():
    for folder in ("mep", "mep-more", "other"):
        for param in corpus(folder, slow_above=QUICK):
            if not re.search(r"\.stp$|ifc20|truncated", param.id):  # No IFC 2x, or not whole.
                yield param


@pytest.mark.parametrize("path", fixtures() + list(real_files()))
def test_nothing_is_lost_and_the_summary_is_true(path, tmp_path):
    model, outcomes = Model(read(path)), Counter()
    drawn, query = queries(model, path.name), tmp_path / "query.txt"
    rounds = 1 if not SLOW else 8 if len(model.text.data) < QUICK else 2
    for drop in DROPS * rounds:
        matches = set(next(drawn))
        query.write_text(", ".join(f"#{number}" for number in sorted(matches)))
        for invert in (False, True):
            options = ["-v"] * invert + ["--drop", drop] * bool(drop)
            result = run("extract", *options, "-f", query, path, status=(0, 2) if invert else 0)
            print(options, sorted(matches)[:8], result.err)
            outcomes[invert, result.returncode] += 1
            if result.returncode:
                assert not result.stdout
                check_refusal(model, matches, result.err)
                continue
            after = Model(result.stdout)
            (check_removed if invert else check_kept)(model, after, matches, drop)
            check_summary(result.err.splitlines()[-1], model, after, invert)
    assert outcomes[True, 0] > 0
