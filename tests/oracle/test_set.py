"""IfcOpenShell reads what `set` wrote, sees all else as it was, and finds nothing new wrong."""

import csv
import io

import ifcopenshell
import ifcopenshell.util.element as element
import pytest
from support.program import SLOW, corpus, fixtures, models, run
from support.steptext import StepText
from support.validation import findings

TEXTS = (
    "Glühwerk, façade",
    "暖房 配管",
    "👨‍🔬 ✅",
    'it\'s "2" \\X2\\00E9\\X0\\ C:\\S\\',
    "#1; /* $ */",
)
ALL = "IfcProduct + IfcTypeObject"
QUICK = 200_000


def properties(each):
    """Values by set and name, inherited ones too."""
    found = {}
    for holder in filter(None, (element.get_type(each), each)):
        for name, members in element.get_psets(holder, should_inherit=False).items():
            found |= {(name, key): value for key, value in members.items() if key != "id"}
    return found


def snapshot(each):
    its_type = element.get_type(each)
    return {
        "attributes": each.get_info(),
        "properties": properties(each),
        "type": its_type
        and (its_type.is_a(), its_type.Name, getattr(its_type, "PredefinedType", None)),
        "materials": [material.id() for material in element.get_materials(each)],
    }


def snapshots(model):
    found = {each.id(): snapshot(each) for each in model.by_type("IfcObject")}
    for each in found.values():
        each["attributes"] = {key: repr(value) for key, value in each["attributes"].items()}
    return found


def unused(model):
    kinds = ("IfcPropertySetDefinition", "IfcProperty", "IfcPhysicalQuantity", "IfcOwnerHistory")
    return {
        each.id()
        for kind in kinds
        for each in model.by_type(kind)
        if not model.get_total_inverses(each)
    }


def require_valid(source, result):
    before, after = ifcopenshell.open(source), ifcopenshell.open(result)
    assert unused(after) <= unused(before)
    assert StepText(result.read_bytes()).dangling() <= StepText(source.read_bytes()).dangling()
    old, new = findings(source, rules=SLOW), findings(result, rules=SLOW)
    # A copy has the faults of its original.
    highest, known = max(each.id() for each in before), {rule for _, rule in old}
    assert {(n, rule) for n, rule in new - old if not (n > highest and rule in known)} == set()


def apply(source, folder, rows):
    """Applies {GlobalId: {path: cell}} as a table."""
    paths = sorted({path for cells in rows.values() for path in cells})
    text = io.StringIO()
    writer = csv.DictWriter(text, ["GlobalId", *paths])
    writer.writeheader()
    writer.writerows({"GlobalId": guid} | cells for guid, cells in rows.items())
    result = folder / "result.ifc"
    run("set", "--from", "-", source, "-o", result, stdin=text.getvalue().encode())
    require_valid(source, result)
    return ifcopenshell.open(result)


def every_other(model):
    products = model.by_type("IfcElement") or model.by_type("IfcProduct")
    chosen = sorted(products, key=lambda each: each.id())[::2]
    if not chosen:
        pytest.skip("the model has no products")
    return chosen


def quoted(name):
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def text_properties(each):
    """The first two properties that hold one plain text, be they shared, inherited or its own."""
    its_type = element.get_type(each)
    sets = [*(getattr(its_type, "HasPropertySets", None) or ())]
    sets += [
        rel.RelatingPropertyDefinition
        for rel in each.IsDefinedBy
        if rel.is_a("IfcRelDefinesByProperties")
    ]
    values = properties(each)
    keys = [
        (one.Name, member.Name)
        for one in sets
        if one.is_a("IfcPropertySet") and one.Name
        for member in one.HasProperties or ()
        if member.is_a("IfcPropertySingleValue")
        and member.NominalValue
        and member.NominalValue.is_a() in ("IfcLabel", "IfcText", "IfcIdentifier")
        and isinstance(values.get((one.Name, member.Name)), str)
    ]
    return list(dict.fromkeys(keys[:1] + keys[-1:]))


@pytest.mark.parametrize("path", models(slow_above=QUICK))
def test_values_read_back_and_nothing_else_changes(source, tmp_path):
    model = ifcopenshell.open(source)
    wanted, rows = snapshots(model), {}
    for number, each in enumerate(every_other(model)):
        text, own = TEXTS[number % len(TEXTS)], wanted[each.id()]
        cells = rows[each.GlobalId] = {
            "Name": text,
            "Handover.Note": text,
            "Handover.Checked": "TRUE",
            "Qto_Handover.Length": f"{number}.5",
        }
        own["attributes"]["Name"] = repr(text)
        own["properties"] |= {
            ("Handover", "Note"): text,
            ("Handover", "Checked"): True,
            ("Qto_Handover", "Length"): number + 0.5,
        }
        for place, key in enumerate(text_properties(each)):
            unsets = (number + place) % 3 == 0
            cells[".".join(map(quoted, key))] = "NULL" if unsets else text
            if unsets:
                del own["properties"][key]
            else:
                own["properties"][key] = text
    got = snapshots(apply(source, tmp_path, rows))
    for number, each in wanted.items():
        assert got[number] == each


@pytest.mark.parametrize("path", models(slow_above=QUICK))
def test_a_predefined_type_changes_for_the_matches_only(source, tmp_path):
    model = ifcopenshell.open(source)
    chosen = [
        each
        for each in every_other(model)
        if getattr(element.get_type(each), "PredefinedType", None) not in (None, "NOTDEFINED")
    ]
    if not chosen:
        pytest.skip("no type decides a predefined type")
    wanted = snapshots(model)
    for each in chosen:
        own = wanted[each.id()]
        own["type"] = (*own["type"][:2], "NOTDEFINED")
        if own["attributes"].get("PredefinedType", "None") != "None":
            own["attributes"]["PredefinedType"] = "None"
    guids = "\n".join(each.GlobalId for each in chosen)
    arguments = ("--ids", "-", "PredefinedType=NOTDEFINED", source, "-o", tmp_path / "result.ifc")
    run("set", *arguments, stdin=guids.encode())
    require_valid(source, tmp_path / "result.ifc")
    got = snapshots(ifcopenshell.open(tmp_path / "result.ifc"))
    for number, each in wanted.items():
        assert got[number] == each


@pytest.mark.parametrize("path", fixtures())
@pytest.mark.parametrize("text", TEXTS)
def test_an_assignment_reads_back(path, text):
    result = run("set", "pipes", f"Description={text}", f"A.B={text}", path)
    model = ifcopenshell.file.from_string(result.out)
    pipes = [model.by_guid(guid) for guid in run("grep", "--guids", "pipes", path).out.split()]
    assert {(each.Description, element.get_pset(each, "A", "B")) for each in pipes} == {
        (text, text)
    }


@pytest.mark.parametrize("path", fixtures())
def test_a_new_class_is_valid(path, tmp_path):
    result = tmp_path / "result.ifc"
    run("set", "Tag=/H-0[12]/ + Tag=F-5", "class=IfcDuctSegment", path, "-o", result)
    require_valid(path, result)
    model = ifcopenshell.open(result)
    moved = [
        each for each in model.by_type("IfcFlowSegment") if each.Tag in ("H-01", "H-02", "F-5")
    ]
    assert [element.get_type(each).is_a() for each in moved] == ["IfcDuctSegmentType"] * 3


@pytest.mark.parametrize("path", corpus("mep"))
@pytest.mark.parametrize("options", [(), ("--si",)])
def test_an_unedited_table_reproduces_the_file(path, options):
    table = run("table", ALL, "--all-properties", *options, path).stdout
    result = run("set", "--from", "-", path, stdin=table)
    is_same = result.stdout == path.read_bytes()  # Named, so that pytest does not diff megabytes.
    assert is_same and "ignored" not in result.err
