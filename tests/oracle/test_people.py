"""`extract IfcProject --drop people` is the whole model, valid, and without its people."""

import re

import ifcopenshell
import pytest
from support.program import SLOW, corpus, fixtures, run
from support.validation import findings

QUICK = 10_000
PEOPLE = ("IfcPerson", "IfcOrganization", "IfcAddress")
MODELS = fixtures() + corpus("mep", slow_above=QUICK) + corpus("mep-more", slow_above=QUICK)


def texts(value):
    if isinstance(value, str):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from texts(item)
    elif isinstance(value, ifcopenshell.entity_instance) and not value.id():
        yield from texts(value.wrappedValue)


def is_people(each):
    return any(each.is_a(cls) for cls in PEOPLE)


def used_by_rooted(model):
    found, stack = set(), list(model.by_type("IfcRoot"))
    while stack:
        each = stack.pop()
        if each.id() and each.id() not in found:
            found.add(each.id())
            stack += model.traverse(each, max_levels=1)[1:]
    return found


@pytest.mark.parametrize("path", MODELS)
def test_only_the_people_are_gone(source, tmp_path):
    result, before = tmp_path / "result.ifc", ifcopenshell.open(source)
    if not before.by_type("IfcProject"):
        pytest.skip("the model has no project")
    warnings = run("extract", "IfcProject", "--drop", "people", source, "-o", result).err
    after = ifcopenshell.open(result)
    assert used_by_rooted(before) <= {each.id() for each in after}
    for each in after:
        if is_people(each):
            values = (v for k, v in each.get_info().items() if k not in ("type", "Purpose"))
            assert not any(texts(tuple(values))), each
        elif each.is_a("IfcRoot"):
            assert str(each) == str(before.by_id(each.id()))
    header = after.header.file_name
    assert not any(texts((header.name, header.author, header.organization, header.authorization)))
    assert b"/*" not in result.read_bytes().split(b"DATA;")[0]
    rules = SLOW and source.stat().st_size < 200_000
    assert findings(result, rules) <= findings(source, rules)

    names = {each.FamilyName for each in before.by_type("IfcPerson")} - {None, "Unknown"}
    names = [re.escape(name) for name in names if len(name) > 3 and name.isalpha()]
    names = [name for name in names if name.lower() not in ("undefined", "none", "notdefined")]
    pattern = re.compile(rf"\b({'|'.join(names)})\b" if names else r"(?!)")
    left = sum(any(map(pattern.search, texts(tuple(each)))) for each in after)
    counted = re.search(r"still stands in the text of (\d+) record", warnings)
    assert (int(counted[1]) if counted else 0) >= left
    assert run("extract", "IfcProject", "--drop", "people", result).stdout == result.read_bytes()
