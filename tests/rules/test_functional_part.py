"""The group profile: a model that meets a functional part, and one fault at a time."""

import pytest
from support.cases import element, findings, flagged, given, model, ports, pset, single, typed
from support.program import FIXTURES, run

SCHEMAS = ["IFC2X3", "IFC4", "IFC4X3"]
SEGMENT, FITTING = "fp_model_flow_segment", "fp_model_flow_fitting"
OWNED = "OwnerHistory=#2"
PLACED, SHAPED = "ObjectPlacement=#3", "Representation=#4"
KIND = f"{OWNED} Name='Kind' HasPropertySets=(#50,#60) RepresentationMaps=(#9)"
AXIS = "5 IfcShapeRepresentation RepresentationIdentifier='Axis' Items=(#7)"
BODY = "6 IfcShapeRepresentation RepresentationIdentifier='Body' RepresentationType="
MATERIAL = "30 IfcRelAssociatesMaterial RelatingMaterial=#31 RelatedObjects="
BEND_SET = {"IFC2X3": "Other", "IFC4": "Pset_PipeFittingTypeBend", "IFC4X3": "Pset_FittingBend"}
INLET, OUTLET = "SINK Name='Inlet'", "SOURCE Name='Outlet'"
DATA = f"""
    2 IfcOwnerHistory;3 IfcLocalPlacement;4 IfcProductDefinitionShape Representations=(#5,#6);
    {AXIS};{BODY}'SweptSolid';7 IfcPolyline;9 IfcRepresentationMap MappedRepresentation=#8;
    {MATERIAL}(#1);31 IfcMaterial;33 IfcClassificationReference;
    32 IfcRelAssociatesClassification RelatingClassification=#33 RelatedObjects=(#1);
    {pset(40, "Qto_Any", "IfcQuantityWeight Heft WeightValue=2.")};{given(40, 1)}"""


def complete_model(schema, cls, kind):
    return ";".join(
        [
            DATA,
            element(schema, 1, cls, rest=f"{OWNED} {PLACED} {SHAPED}"),
            f"1000 {cls}Type {KIND} PredefinedType=.{kind}.",
            ports(schema, 1, INLET, OUTLET),
            pset(50, f"Pset_{cls.removeprefix('Ifc')}TypeCommon"),
            pset(60, BEND_SET[schema]),
        ]
    )


def outcome(schema, requirement, *lines):
    found = findings(model(schema, *lines), "--only", "profile", "--require", requirement)
    return [f"{finding['rule'].removeprefix('fp-')} {finding['id']}" for finding in found]


def common_faults(schema, cls, kind):
    def occurrence(rest):
        return element(schema, 1, cls, rest=rest).split(";")[0]

    def type_with(rest):
        return f"1000 {cls}Type {KIND} PredefinedType=.{kind}. {rest}"

    logical = "20 IfcRelConnectsWithRealizingElements RealizingElements=(#1)"
    material = pset(70, "A", "IfcPropertyReferenceValue Material PropertyReference=#31")
    no_weight = given(40, 999)
    return [
        ("", []),
        (type_with("Name=$"), ["type-name 1000"]),
        (type_with("PredefinedType=.NOTDEFINED."), ["predefined-type 1000"]),
        (type_with("PredefinedType=.USERDEFINED."), ["label 1000"]),
        (type_with("PredefinedType=.USERDEFINED. ElementType='Trap'"), []),
        (type_with("OwnerHistory=$"), ["owner-history 1000"]),
        (type_with("HasPropertySets=(#60)"), ["property-set 1000"]),
        (f"{type_with('HasPropertySets=(#60)')};{given(50, 1)}", []),
        (occurrence(f"{PLACED} {SHAPED}"), ["owner-history 1"]),
        (occurrence(f"{OWNED} {SHAPED}"), ["placement 1"]),
        (occurrence(f"{OWNED} {PLACED}"), ["shape 1"]),
        (f"{occurrence(OWNED)};{logical}", []),
        (f"{occurrence(f'{OWNED} {SHAPED}')};{logical}", ["placement 1"]),
        (ports(schema, 1, INLET, "SOURCE Name='Out'"), ["port-names 1"]),
        (ports(schema, 1, INLET, "SINK Name='Outlet'"), ["port-names 1"]),
        (f"{MATERIAL}(#1000)", []),
        (f"{MATERIAL}(#999)", ["material 1"]),
        (
            f"{MATERIAL}(#999);{material};{given(70, 1)}",
            [],
        ),
        (no_weight, ["weight 1"]),
        (f"{no_weight};{pset(70, 'A', single('UnitWeight', '$'))};{given(70, 1)}", ["weight 1"]),
        (f"{no_weight};{pset(70, 'A', single('UnitWeight', 'IFCREAL(2.)'))};{given(70, 1)}", []),
        ("32 IfcRelAssociatesClassification", ["classification 1"]),
    ]


MAPPED = f"{BODY}'MappedRepresentation' Items=(#21);21 IfcMappedItem MappingSource=#9"
SEGMENT_FAULTS = [
    ("4 IfcProductDefinitionShape Representations=(#6)", ["axis 1"]),
    ("4 IfcProductDefinitionShape Representations=(#5)", ["body 1"]),
    ("7 IfcTrimmedCurve BasisCurve=#21;21 IfcCircle", []),
    ("7 IfcTrimmedCurve BasisCurve=#21;21 IfcEllipse", ["axis 1"]),
    ("7 IfcGeometricSet Elements=(#21);21 IfcPolyline", []),
    (f"{AXIS} Items=(#7,#21);21 IfcPolyline", ["axis 1"]),
    *[(f"{BODY}'{form}'", []) for form in ("CSG", "BoundingBox", "Brep")],
    (f"{BODY}'Tessellation'", ["body 1"]),
    (f"{MAPPED};8 IfcShapeRepresentation RepresentationType='Brep'", []),
    (f"{MAPPED};8 IfcShapeRepresentation Items=(#21)", ["body 1"]),
    (f"1000 IfcPipeSegmentType {KIND} PredefinedType=.GUTTER.", ["property-set 1000"]),
]


@pytest.mark.parametrize("schema", SCHEMAS)
def test_segment(schema):
    base = complete_model(schema, "IfcPipeSegment", "SPOOL")
    for fault, expected in common_faults(schema, "IfcPipeSegment", "SPOOL") + SEGMENT_FAULTS:
        assert outcome(schema, f"{SEGMENT}[Pipe]", base, fault) == expected, fault


@pytest.mark.parametrize("schema", SCHEMAS)
def test_fitting(schema):
    base, kind = complete_model(schema, "IfcPipeFitting", "BEND"), f"1000 IfcPipeFittingType {KIND}"
    tee = (
        f"{kind} PredefinedType=.JUNCTION.;{pset(60, BEND_SET[schema].replace('Bend', 'Junction'))}"
    )
    outlets = "SOURCE Name='Outlet#1'", "SOURCE Name='Outlet#2'"
    faults = [
        (f"{kind} PredefinedType=.BEND. RepresentationMaps=$", ["representation-map 1000"]),
        (pset(60, "Other"), [] if schema == "IFC2X3" else ["property-set 1000"]),
        (tee, ["port-names 1"]),
        (f"{tee};{ports(schema, 1, INLET, *outlets)}", []),
    ]
    for fault, expected in common_faults(schema, "IfcPipeFitting", "BEND") + faults:
        assert outcome(schema, f"{FITTING}[Pipe]", base, fault) == expected, fault


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("fault", [typed(1000, 999), "1000 IfcPipeSegmentType"])
def test_a_type_of_the_right_class_is_required(schema, fault):
    data = model(schema, complete_model(schema, "IfcPipeFitting", "BEND"), fault)
    assert flagged(data, "fp-type", "--require", f"{FITTING}[Pipe]") == [1]


@pytest.mark.parametrize("parameters", ["", "[Duct]", "[Cable,Conductor]"])
def test_an_untyped_segment_fails_under_any_parameters(parameters):
    data = model("IFC2X3", "1 IfcFlowSegment")
    assert flagged(data, "fp-type", "--require", SEGMENT + parameters) == [1]


@pytest.mark.parametrize(
    ("service", "kind", "name", "expected"),
    [
        ("PIPEFITTING", "ELBOW", "Pset_PipeFitting", []),
        ("PIPEFITTING", "ELBOW", "Pset_DuctFitting", ["property-set 1"]),
        ("PIPEFITTING", "JUNCTION", "Pset_PipeFitting", ["selection None"]),
        ("DUCTFITTING", "ELBOW", "Pset_DuctFitting", ["selection None"]),
        ("USERDEFINED", "ELBOW", "Pset_PipeFitting", ["selection None"]),
        ("NOTDEFINED", "ELBOW", "Pset_PipeFitting", ["predefined-type 1"]),
    ],
)
def test_the_oldest_fittings_need_no_type(service, kind, name, expected):
    fitting = f"1 IfcFlowFitting {OWNED} {PLACED} {SHAPED} PredefinedType=.{service}."
    fitting += f" PrimaryFittingType=.{kind}."
    lines = DATA, fitting, pset(50, name), given(50, 1)
    assert outcome("IFC2X_FINAL", f"{FITTING}[Pipe,Bend]", *lines) == expected


KINDS = [
    ("IfcPipeFitting", "BEND"),
    ("IfcPipeFitting", "JUNCTION"),
    ("IfcDuctFitting", "BEND"),
    ("IfcCableSegment", "CONDUCTORSEGMENT"),
    ("IfcCableSegment", "CABLESEGMENT"),
    ("IfcCableCarrierSegment", "CABLETRAYSEGMENT"),
    ("IfcPipeSegment", "USERDEFINED"),
]
SPELLINGS = {
    FITTING: [1, 2, 3],
    f"{FITTING}[]": [1, 2, 3],
    f"{FITTING}[Pipe]": [1, 2],
    f"{FITTING}[Pipe,]": [1, 2],
    f"{FITTING}[Pipe,Bend]": [1],
    f" {FITTING.upper()} [ pipe , BEND ] ": [1],
    f"{FITTING}[,Bend]": [1, 3],
    f"{FITTING}[Bend]": [1, 3],
    f"{FITTING}[DuctFitting]": [3],
    f"{FITTING}[Duct],{SEGMENT}[Cable,Cable]": [3, 5],
    f"{SEGMENT}[Cable]": [4, 5],
    f"{SEGMENT} [Cable, Conductor]": [4],
    f"{SEGMENT}[CableSegment,ConductorSegment]": [4],
    f"{SEGMENT}[Cable Carrier, cable tray segment]": [6],
    f"{SEGMENT}[Pipe,UserDefined]": [7],
    f"{SEGMENT}[Pipe,Riser]": [7],
}


@pytest.mark.parametrize("schema", SCHEMAS)
def test_spellings(schema):
    lines = [element(schema, i + 1, cls, kind) for i, (cls, kind) in enumerate(KINDS)]
    riser = "7000 IfcPipeSegmentType PredefinedType=.USERDEFINED. ElementType='Riser'"
    data = model(schema, *lines, riser)
    for text, expected in SPELLINGS.items():
        assert flagged(data, "fp-shape", "--require", text) == expected, text


@pytest.mark.parametrize(
    "text",
    [
        "fp_model_flow",
        f"{FITTING}[Water]",
        f"{FITTING}[Bend,Pipe]",
        f"{FITTING}[Pipe",
        f"{FITTING}[Pipe]x",
        f"{FITTING}[Pipe,Bend,Bend]",
        f"{FITTING}[",
    ],
)
def test_a_bad_requirement_is_refused(text):
    result = run("check", "--require", text, FIXTURES[0], status=2)
    assert text in result.err
    assert not result.out


def test_selecting_nothing_is_no_pass():
    arguments = "check", "--only", "profile", FIXTURES[0], "--require"
    run(*arguments, f"{FITTING}[Pipe,Bend]")
    assert "[fp-selection]" in run(*arguments, f"{FITTING}[Pipe,Exit]", status=1).out
    run(*arguments, f"{FITTING}[Pipe,Exit]", "--skip", "fp-selection", status=1)


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize(
    ("cls", "kind", "name"),
    [
        ("IfcDuctSegment", "RIGIDSEGMENT", "Common"),
        ("IfcDuctFitting", "EXIT", "Common"),
        ("IfcCableSegment", "CABLESEGMENT", "CableSegment"),
        ("IfcCableSegment", "CONDUCTORSEGMENT", "ConductorSegment"),
        ("IfcCableCarrierSegment", "CABLELADDERSEGMENT", "CableLadderSegment"),
        ("IfcCableCarrierSegment", "CABLETRAYSEGMENT", "CableTraySegment"),
        ("IfcCableCarrierSegment", "CABLETRUNKINGSEGMENT", "CableTrunkingSegment"),
        ("IfcCableCarrierSegment", "CONDUITSEGMENT", "ConduitSegment"),
    ],
)
def test_an_advised_set_is_a_standard_one(schema, cls, kind, name):
    bare, name = element(schema, 1, cls, kind), f"Pset_{cls.removeprefix('Ifc')}Type{name}"
    rules = "fp-property-set,PSE001", "--require", SEGMENT if "Segment" in cls else FITTING
    assert flagged(model(schema, bare), *rules) == [1000]
    assert flagged(model(schema, bare, pset(50, name), given(50, 1000)), *rules) == []
