"""Queries and paths against IfcOpenShell's selector, drawn from each file's own names and values.

docs/queries.md lists where the two differ on purpose. The draws here keep clear of those places.
"""

import json
import random
import re
from collections import Counter

import ifcopenshell
import ifcopenshell.util.classification
import ifcopenshell.util.element as element_util
import ifcopenshell.util.selector as selector
import pytest
from support.program import SLOW, models, run

MODELS = models(slow_above=1_000_000)
DRAWS = 4 if SLOW else 2


def quote(text):
    return '"' + text.replace('"', '\\"') + '"'


def plain(text):
    return isinstance(text, str) and text.strip() and "\\" not in text and text.isprintable()


def rows(source, query, *paths):
    result = run(
        "table", query, "-c", ",".join(["id", *paths]), "--format", "jsonl", source, status=(0, 1)
    )
    return {row["id"]: row for row in map(json.loads, result.out.split("\n")[:-1])}


def properties(element):
    """The single-valued properties whose names both tools can spell."""
    return [
        (set_name, name, value)
        for set_name, members in element_util.get_psets(element).items()
        for name, value in members.items()
        if name != "id" and plain(set_name) and plain(name)
        if plain(value) or isinstance(value, (bool, int, float))
    ]


def names(things):
    return [quote(thing.Name) for thing in things if thing and plain(thing.Name)]


def facets(element, rng):
    """Yield facets that are mostly true of the element."""
    yield f"! {element.is_a()}"
    yield f"! {element.GlobalId}"
    if plain(element.Name):
        part = element.Name[: rng.randint(1, len(element.Name))]
        yield f"Name{rng.choice(['=', '!='])}{quote(element.Name)}"
        yield f"Name{rng.choice(['*=', '!*='])}{quote(part[-4:])}"
        if "/" not in part and "*" not in part:
            yield f"Name=/{re.escape(part)}/"
    yield f"{rng.choice(['Description', 'ObjectType', 'Tag'])}{rng.choice(['=', '!='])}NULL"
    related = {
        "type": [element_util.get_type(element)],
        "material": element_util.get_materials(element),
        "classification": sorted(
            ifcopenshell.util.classification.get_references(element), key=lambda r: r.id()
        ),
        "location": [element_util.get_container(element)],
        "group": element_util.get_groups(element),
        "parent": [element_util.get_parent(element)],
    }
    for word, things in related.items():
        for name in names(things)[:1]:
            yield f"{word}={name}"
    for name in names([element_util.get_parent(element, "IfcBuildingStorey")]):
        yield f'query:"storey.Name"={name}'
    found = properties(element)
    for set_name, name, value in rng.sample(found, min(2, len(found))):
        path = f"{quote(set_name)}.{quote(name)}"
        if isinstance(value, bool):
            yield f"{path}={str(value).upper()}"
        elif isinstance(value, str):
            yield f"{path}{rng.choice(['=', '!='])}{quote(value)}"
        else:
            yield f'{path}{rng.choice(["=", ">=", "<=", ">", "<"])}"{value!r}"'


def misplaced(model):
    """What a file puts in a container against its schema, which IfcOpenShell then does not see."""
    return {
        element.id()
        for rel in model.by_type("IfcRelContainedInSpatialStructure")
        for element in rel.RelatedElements
        if not hasattr(element, "ContainedInStructure")
    }


def with_repeated_sets(model):
    """Objects with two sets of one name, their type's too. IfcOpenShell reads only the first."""
    held = Counter()
    for rel in model.by_type("IfcRelDefinesByProperties"):
        for definition in flat(rel.RelatingPropertyDefinition):
            held.update((each.id(), definition.Name) for each in rel.RelatedObjects)
    for each in model.by_type("IfcTypeObject"):
        held.update((each.id(), definition.Name) for definition in each.HasPropertySets or [])
    found = {holder for (holder, _), count in held.items() if count > 1}
    for rel in model.by_type("IfcRelDefinesByType"):
        if rel.RelatingType.id() in found:
            found.update(each.id() for each in rel.RelatedObjects)
    return found


def in_inner_groups(model):
    """The members of a group that is itself in a group. IfcOpenShell sees only the nearest."""
    return {
        member.id()
        for rel in model.by_type("IfcRelAssignsToGroup")
        if rel.RelatingGroup.HasAssignments or rel.RelatingGroup.Decomposes
        for member in rel.RelatedObjects
    }


@pytest.mark.parametrize("path", MODELS)
def test_queries_select_the_same(path, source):
    model = ifcopenshell.open(source)
    rng = random.Random(path.name)
    products = model.by_type("IfcElement") or model.by_type("IfcProduct")
    known = {record.id() for record in model.by_type("IfcRoot")} - misplaced(model)
    repeated = with_repeated_sets(model)
    nested = in_inner_groups(model)
    outcomes = Counter()
    for element in rng.sample(products, min(DRAWS, len(products))):
        for facet in facets(element, rng):
            start = rng.choice(["IfcProduct", "IfcProduct", "IfcElement, IfcTypeObject"])
            query = f"{start}, {facet}"
            if facet.startswith("! Ifc"):
                query += f" + {element.GlobalId}"
            expected = {record.id() for record in selector.filter_elements(model, query)}
            compared = known - repeated if facet.startswith('"') else known
            if facet.startswith("group="):
                compared = compared - (nested - expected)
            assert rows(source, query).keys() & compared == expected & compared, query
            outcomes[bool(expected)] += 1
    assert outcomes[True] >= max(2, outcomes.total() // 3)


def flat(value):
    if isinstance(value, (list, tuple, set)):
        return [item for part in value for item in flat(part)]
    return [] if value is None else [value]


def assert_same(ours, theirs, where):
    ours, theirs = sorted(set(flat(ours))), sorted(set(flat(theirs)))
    if any(isinstance(value, float) for value in theirs):
        theirs = pytest.approx(theirs, rel=1e-9, abs=1e-5)
    assert ours == theirs, where


PATHS = [
    "GlobalId",
    "class",
    "Name",
    "Description",
    "type.Name",
    "type.GlobalId",
    "container.Name",
    "parent.id",
    "space.id",
    "storey.Name",
    "storey.Elevation",
    "building.id",
    "site.id",
    "group.Name",
    "system.Name",
    "zone.Name",
    "material.id",
    "materials.Name",
    "classification.Name",
    "IsDefinedBy.count",
    "OwnerHistory.CreationDate",
    "ObjectPlacement.PlacementRelTo.id",
    "x",
    "y",
    "z",
]
MAP_PATHS = ["easting", "northing", "elevation"]


def is_locally_placed(element):
    placement = element.ObjectPlacement
    while placement and placement.is_a("IfcLocalPlacement"):
        placement = placement.PlacementRelTo
    return placement is None


@pytest.mark.parametrize("path", MODELS)
def test_paths_give_the_same(path, source):
    model = ifcopenshell.open(source)
    rng = random.Random(path.name)
    left_out = misplaced(model)
    products = [
        product
        for product in model.by_type("IfcProduct")
        if is_locally_placed(product) and product.id() not in left_out
    ]
    # IfcOpenShell fails on the map coordinates of a file with no project.
    paths = PATHS + (MAP_PATHS if model.by_type("IfcProject") else [])
    table = rows(source, "IfcProduct", *paths)
    filled = 0
    for element in rng.sample(products, min(DRAWS * 4, len(products))):
        for each in paths:
            expected = selector.get_element_value(element, each)
            assert_same(table[element.id()][each], expected, (element, each))
            filled += bool(flat(expected))
    assert filled >= 5


@pytest.mark.parametrize("path", MODELS)
def test_all_properties_are_there_and_their_headings_are_paths(path, source):
    model = ifcopenshell.open(source)
    options = ["IfcProduct", "--format", "jsonl", source]
    everything = run("table", "-c", "id", "--all-properties", *options).out
    table = {row["id"]: row for row in map(json.loads, everything.split("\n")[:-1])}
    headings = list(next(iter(table.values())))
    assert run("table", *(f"--columns={each}" for each in headings), *options).out == everything

    bare = {heading.replace('"', ""): heading for heading in headings}
    repeated = with_repeated_sets(model)
    products = [each for each in model.by_type("IfcProduct") if each.id() not in repeated]
    for element in random.Random(path.name).sample(products, min(DRAWS * 10, len(products))):
        for set_name, name, _ in properties(element):
            expected = element_util.get_pset(element, set_name, name)
            found = table[element.id()][bare[f"{set_name}.{name}".replace('"', "")]]
            assert_same(found, expected, (element, set_name, name))
