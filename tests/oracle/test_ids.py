"""IDS against buildingSMART's test pairs, files from real projects, and two other checkers."""

import json
from collections import defaultdict

import pytest
from support.program import FIXTURES, ROOT, SHARED, corpus, readable_copy, run

HANDOVER = ROOT / "fixtures/handover.ids"


@pytest.mark.parametrize("path", corpus("ids/conformance", "*/*.ids"))
def test_the_standards_pairs(path):
    status = 0 if path.name.startswith("pass-") else 1
    run("check", "--only", "ids", "--require", path, path.with_suffix(".ifc"), status=status)


@pytest.mark.parametrize("path", corpus("ids/real", "*.ids") + corpus("ids/examples", "*.ids"))
def test_real_files_run(path):
    arguments = "check", "--only", "ids", "--require", path, "--summary", *FIXTURES
    if path.name == "not-really-ids.ids":
        assert ":2: this is not an IDS" in run(*arguments, status=2).err
    else:
        count = path.read_bytes().count(b"specification ")
        assert 1 <= len(run(*arguments, status=(0, 1)).out.splitlines()) <= count


# Each of these gives the GlobalIds that fail, by the number of the specification.


def ours(ids, model):
    result = run("check", "--only=ids", "--require", ids, "--format=jsonl", model, status=(0, 1))
    failed = defaultdict(set)
    for row in map(json.loads, result.out.splitlines()):
        failed[row["specification"]] |= {row["guid"]} - {None}
    return failed


def ifcfast_failures(ids, model):
    import ifcfast

    try:
        rows = ifcfast.validate_ids(ids, model).elements
    except (ifcfast.IdsInvalidError, ifcfast.IdsUnsupportedError, ifcfast.IdsUnitError):
        return None
    failed = defaultdict(set)
    for index, guid, status in zip(rows.spec_index, rows.guid, rows.status, strict=True):
        if status == "fail" and isinstance(guid, str):
            failed[index + 1].add(guid)
    return failed


def ifctester_failures(ids, model):
    import ifcopenshell
    import ifctester.ids
    import xmlschema

    # Its own schema would fetch the ones that it imports.
    schema = f"{ifctester.ids.cwd}/ids.xsd"
    ifctester.ids.schema = ifctester.ids.schema or xmlschema.XMLSchema(schema, allow="local")
    try:
        document = ifctester.ids.open(str(ids))
    except ifctester.ids.IdsXmlValidationError:
        return None
    opened = ifcopenshell.open(model)
    document.validate(opened)
    failed = defaultdict(set)
    for number, each in enumerate(document.specifications, 1):
        records = each.applicable_entities if each.maxOccurs == 0 else each.failed_entities
        failed[number] = {record.GlobalId for record in records if record.is_a("IfcRoot")}
    return failed


def disagreements(ids, model):
    """The specifications on which our failing elements are those of neither peer."""
    found, peers = ours(ids, model), []
    for ask in (ifcfast_failures, ifctester_failures):
        if (answer := ask(ids, model)) is not None:
            peers.append(answer)
        numbers = {*found, *(number for peer in peers for number in peer)}
        differing = [n for n in sorted(numbers) if all(found[n] != peer[n] for peer in peers)]
        if peers and not differing:
            break
    assert peers, "no peer reads this IDS"
    return differing


@pytest.mark.slow
@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.name)
def test_the_bundled_ids_fails_the_same_elements_as_a_peer(path):
    assert sum(map(len, ours(HANDOVER, path).values())) == 4
    assert disagreements(HANDOVER, path) == []


@pytest.mark.slow
@pytest.mark.parametrize("path", corpus("mep"))
def test_real_models_fail_the_same_elements_as_a_peer(path, tmp_path):
    # There, ports have a valve type. IfcTester takes them for valves, and ifcfast misses the valve.
    known = [4, 5, 6, 8] if path.name == "vdi3805-product-2x3.ifc" else []
    assert disagreements(SHARED / "cases/mep-handover.ids", readable_copy(path, tmp_path)) == known


@pytest.mark.slow
@pytest.mark.parametrize("path", corpus("ids/examples", "*.ids"))
def test_the_standards_examples_fail_the_same_elements_as_a_peer(path):
    # Only IfcTester reads that one, and it takes a door's ObjectType for USERDEFINED.
    known = [5] if path.name == "IDS_oma_input.ids" else []
    assert disagreements(path, SHARED / "corpus/ids/examples/IDS_wooden-windows_IFC.ifc") == known
