"""`fix` closes every gap as the table of repairs says, and touches no other byte."""

import re
import subprocess
import sys

import ifcopenshell
import pytest
from support.program import SHARED, corpus, fixtures, run
from support.steptext import StepText
from support.validation import findings

LABELS = ("ObjectType", "ElementType", "ProcessType", "ResourceType")


def label_name(each):
    return next((name for name in LABELS if hasattr(each, name)), None)


def usable(text):
    return text if text and text.strip() else None


def gaps(model):
    """Types come first, since their repair decides that of their occurrences."""
    return [
        each
        for each in [*model.by_type("IfcTypeObject"), *model.by_type("IfcObject")]
        if getattr(each, "PredefinedType", None) == "USERDEFINED"
        and label_name(each)
        and not usable(getattr(each, label_name(each)))
    ]


def typings(model, each):
    relationships = [rel for rel in model.get_inverse(each) if rel.is_a("IfcRelDefinesByType")]
    return sorted(relationships, key=lambda rel: rel.id())


def labelled(each, label):
    return {label_name(each): label} if label else {"PredefinedType": "NOTDEFINED"}


def type_repair(model, each):
    labels = {one.ObjectType for rel in typings(model, each) for one in rel.RelatedObjects}
    shared = usable(labels.pop()) if len(labels) == 1 else None
    return labelled(each, shared or usable(each.Name))


def occurrence_repair(model, each):
    its_type = next((rel.RelatingType for rel in typings(model, each)), None)
    value = getattr(its_type, "PredefinedType", None)
    declaration = ifcopenshell.schema_by_name(model.schema_identifier).declaration_by_name(
        each.is_a()
    )
    optional = any(
        a.name() == "PredefinedType" and a.optional() for a in declaration.all_attributes()
    )
    unset = {"PredefinedType": None} if optional else {}
    if value == "USERDEFINED" and label_name(its_type):
        return labelled(each, getattr(its_type, label_name(its_type))) | unset
    if value not in (None, "NOTDEFINED") and unset:
        return unset
    own_name = re.sub(r":\d+$", "", each.Name or "")
    return labelled(each, usable(its_type.Name if its_type else None) or usable(own_name))


def compare(path, folder):
    """Repairs the model in IfcOpenShell, and requires the same of `fix`. Returns the gaps."""
    model, fixed = ifcopenshell.open(path), folder / "fixed.ifc"
    opened = gaps(model)
    for each in opened:
        repair = type_repair if each.is_a("IfcTypeObject") else occurrence_repair
        for name, value in repair(model, each).items():
            setattr(each, name, value)

    run("fix", path, "-o", fixed)
    result = ifcopenshell.open(fixed)
    assert gaps(result) == []
    assert [str(result.by_id(each.id())) for each in opened] == [str(each) for each in opened]
    numbers = {each.id() for each in opened}
    before, after = (StepText(each.read_bytes()).without(numbers) for each in (path, fixed))
    is_untouched, is_settled = before == after, run("fix", fixed).stdout == fixed.read_bytes()
    assert is_untouched and is_settled  # Named, so that pytest does not diff megabytes.
    return numbers


@pytest.mark.parametrize("path", fixtures())
def test_the_bundled_models_become_valid(path, tmp_path):
    assert len(compare(path, tmp_path)) == (4 if "2x3" in path.name else 7)
    assert findings(tmp_path / "fixed.ifc", rules=True) == set()


@pytest.mark.parametrize("path", corpus("mep", slow_above=200_000))
def test_models_with_gaps_opened(source, tmp_path):
    if not StepText(source.read_bytes()).count("IFCPROJECT"):  # The tool cannot grow it.
        compare(source, tmp_path)
        return
    grown = tmp_path / "gaps.ifc"
    tool = SHARED / "tools/scale_model.py"
    subprocess.run([sys.executable, tool, source, "0", grown, "--gaps"], check=True)
    kinds = rb"=\s*IFC(?:PIPE|DUCT|CABLE|CABLECARRIER)(?:SEGMENT|FITTING)(?:TYPE)?\s*\("
    assert len(compare(grown, tmp_path)) >= len(re.findall(kinds, grown.read_bytes()))
