"""An extract holds what it should and nothing else, and is as valid as its source."""

import re
from collections import Counter

import pytest
from support.classes import by_type, select
from support.extract_oracle import faults
from support.program import FIXTURES, SLOW, corpus, fixtures, run
from support.subset import Source, Subset
from support.validation import findings

DROPS = ["geometry", "ports", "properties", "coverings", "context-geometry"]
SMALL = 60_000  # Bytes. The quick run gives larger models one query, and leaves LARGE ones out.
LARGE = 600_000


def middle(source, name):
    """The GlobalId of one object of a class, with all the records that carry it."""
    found = by_type(source.model, name)
    if not found:
        return None, set()
    chosen = sorted(found, key=lambda each: each.id())[len(found) // 2].GlobalId
    return chosen, {each.id() for each in source.model.by_type("IfcRoot") if each[0] == chosen}


def cases(source):
    """(query, matches, invert, drop). The first always matches something."""
    broad = next(word for word in ("flow", "IfcProduct") if select(source.model, word))
    flow = select(source.model, broad)
    yield broad, flow, False, ()
    pipes = select(source.model, "pipes")
    yield "pipes", pipes, False, ()
    usual = ("pipes", pipes) if pipes else (broad, flow)
    yield *usual, True, ()
    for name in ("IfcDistributionElement", "IfcBuildingStorey", "IfcSystem", "IfcPort"):
        query, matches = middle(source, name)
        if query:
            yield query, matches, False, ()
    query, matches = middle(source, "IfcSystem")
    if query:
        yield query, matches, True, ()
    for drop in DROPS:
        yield *usual, False, (drop,)


def extract(source, query, output, invert=False, drop=()):
    options = ["-v"] * invert + ["--drop", ",".join(drop)] * bool(drop)
    return run("extract", *options, query, source.path, "-o", output, status=(0, 1)).returncode


def summary(found):
    kinds = Counter(kind for kind, _ in found)
    firsts = [next(f for f in found if f[0] == kind) for kind in kinds]
    return "".join(f"\n  {kinds[kind]} {kind}: {str(detail)[:300]}" for kind, detail in firsts)


def compare(path, folder, chosen, validated):
    """`validated` is how many of the cases are validated too, and `chosen` how many are run."""
    source, report = Source(path), []
    rules = path == FIXTURES[0] or SLOW and path.stat().st_size < LARGE
    known = findings(path, rules) if validated else None
    for index, (query, matches, invert, drop) in enumerate(list(cases(source))[:chosen]):
        output = folder / f"extract-{index}.ifc"
        status = extract(source, query, output, invert, drop)
        if not matches and not invert:
            assert (status, output.exists()) == (1, False)
            continue
        assert status == 0
        found = faults(Subset(source, matches, invert, drop), output)
        if index < validated:
            found += [("invalid", each) for each in findings(output, rules) - known]
        if found:
            report.append(f"{query} invert={invert} drop={drop}:{summary(found)}")
    if report:
        pytest.fail("\n".join(report), pytrace=False)


@pytest.mark.parametrize("path", fixtures())
def test_bundled_models(path, tmp_path):
    compare(path, tmp_path, chosen=None, validated=99 if SLOW else 2)


@pytest.mark.parametrize("path", corpus("mep", slow_above=LARGE))
def test_real_models(source, tmp_path):
    is_small = source.stat().st_size < SMALL
    if SLOW:
        compare(source, tmp_path, chosen=None, validated=99 if is_small else 3)
    else:
        compare(source, tmp_path, chosen=4 if is_small else 1, validated=1 if is_small else 0)


@pytest.mark.parametrize("path", fixtures())
@pytest.mark.parametrize(
    "query, tags",
    [
        ("IfcCovering", {"I-1", "I-2"}),
        ("IfcWall", {"W-1", "O-1"}),
        ("IfcOpeningElement", {"W-1", "O-1"}),
        ("IfcFan", {"SF-1", "AHU-1"}),
        ("IfcElementAssembly", {"AHU-1", "SF-1", "CC-1"}),
        ("IfcSpace", {"B-1"}),
        ("IfcPumpType", set()),
    ],
)
def test_parts_owners_and_context(path, query, tags, tmp_path):
    """The expected elements are written out, which checks the oracle as well."""
    source, output = Source(path), tmp_path / "extract.ifc"
    subset = Subset(source, select(source.model, query))
    assert {source.model.by_id(n).Tag for n in subset.objects & source.all("IfcElement")} == tags
    assert extract(source, query, output) == 0
    assert not summary(faults(subset, output))


@pytest.fixture(scope="module")
def pipes(tmp_path_factory):
    source, output = Source(FIXTURES[0]), tmp_path_factory.mktemp("pipes") / "pipes.ifc"
    extract(source, "pipes", output)
    return Subset(source, select(source.model, "pipes")), output.read_text()


def without(keyword):
    return rf"#\d+={keyword}\(.*\n", ""


@pytest.mark.parametrize(
    "damage, kinds",
    [
        (without("IFCRELDEFINESBYTYPE"), {"type", "lost record"}),
        (without("IFCRELDEFINESBYPROPERTIES"), {"properties"}),
        (without("IFCRELASSOCIATESMATERIAL"), {"materials"}),
        (without("IFCRELASSOCIATESCLASSIFICATION"), {"classifications"}),
        (without("IFCRELCONTAINEDINSPATIALSTRUCTURE"), {"container"}),
        (without("IFCRELAGGREGATES"), {"parent"}),
        (without("IFCRELASSIGNSTOGROUP"), {"systems"}),
        (without("IFCRELNESTS"), {"ports"}),
        (without("IFCRELCONNECTSPORTS"), {"links"}),
        (without("IFCSTYLEDITEM"), {"styles"}),
        (without("IFCPRESENTATIONLAYERASSIGNMENT"), {"layers"}),
        (without("IFCMAPCONVERSION"), {"lost record"}),
        (without("IFCMATERIALPROPERTIES"), {"lost record"}),
        (without("IFCCOVERING"), {"missing object", "dangling"}),
        ((r"\(0\.,0\.,3000\.\)", "(0.,0.,3001.)"), {"placement", "changed"}),
        ((r"\(0\.045\)", "(4.5E-2)"), {"changed"}),
        (("DATA;\n", "DATA;\n#99999=IFCCARTESIANPOINT((0.,0.));\n"), {"orphan"}),
        ((r"(#1=.*\n)(#2=.*\n)", r"\2\1"), {"order"}),
        (("make_plant.py", "other"), {"frame"}),
    ],
)
def test_the_oracle_notices_damage(pipes, damage, kinds, tmp_path):
    subset, text = pipes
    (tmp_path / "damaged.ifc").write_text(re.sub(*damage, text))
    assert kinds <= {kind for kind, _ in faults(subset, tmp_path / "damaged.ifc")}


def test_the_oracle_refuses_the_whole_model(pipes):
    subset, _ = pipes
    assert {"other object", "orphan"} <= {kind for kind, _ in faults(subset, FIXTURES[0])}


def test_validation_notices_an_emptied_list(pipes, tmp_path):
    _, text = pipes
    emptied = re.sub(r"(=IFCRELNESTS.*,)\([#\d,]+\)", r"\1()", text, count=1)
    (tmp_path / "damaged.ifc").write_text(emptied)
    assert findings(tmp_path / "damaged.ifc", False) - findings(FIXTURES[0], False)
