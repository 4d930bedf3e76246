"""What each facet of an IDS means, where the standard's own test pairs do not say."""

import re

import pytest
from support.ids import (
    applicable,
    attribute,
    classification,
    entity,
    failing,
    material,
    one_of,
    part_of,
    pattern,
    prop,
    restriction,
)
from support.program import SHARED, needs_shared

WALL = entity("IFCWALL")


def walls(*numbers):
    return "".join(f"#{n}=IFCWALL(@,...);\n" for n in numbers)


def with_set(owner, *members, name="S", at=100):
    """A set of #owner, whose records are numbered from `at`."""
    ids = range(at + 2, at + 2 + len(members))
    listed = ",".join(f"#{n}" for n in ids)
    return (
        f"#{at}=IFCPROPERTYSET(@,$,'{name}',$,({listed}));\n"
        f"#{at + 1}=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#{owner}),#{at});\n"
    ) + "".join(f"#{n}={member};\n" for n, member in zip(ids, members, strict=True))


def single(value, name="P", unit="$"):
    return f"IFCPROPERTYSINGLEVALUE('{name}',$,{value},{unit})"


def typed(number, occurrence, type_class, type_rest="..."):
    return (
        f"#{number}={occurrence}(@,...);\n#{number + 1}={type_class}(@,{type_rest});\n"
        f"#{number + 2}=IFCRELDEFINESBYTYPE(@,$,$,$,(#{number}),#{number + 1});\n"
    )


# Classes

CONTROLLERS = (
    typed(10, "IFCFLOWCONTROLLER", "IFCVALVETYPE", "...,.CHECK.")
    + typed(20, "IFCFLOWCONTROLLER", "IFCDAMPERTYPE")
    + typed(30, "IFCFLOWSEGMENT", "IFCVALVETYPE")
    + "#40=IFCFLOWCONTROLLER(@,$,$,$,'Gate',...);"
)


@pytest.mark.parametrize(
    "facet, wanted",
    [
        (entity("IFCVALVE"), [10]),
        (entity(one_of("IFCVALVE", "IFCDAMPER")), [10, 20]),
        (entity(pattern("IFC(VALV|DAMP)ER?")), [10, 20]),
        (entity("IFCFLOWCONTROLLER"), [10, 20, 40]),
        (entity(one_of("IFCVALVE", "IFCFLOWCONTROLLER")), [10, 20, 40]),
        (entity("IFCVALVE", "CHECK"), [10]),
        (entity("IFCVALVE", "MIXING"), []),
        (entity("IFCFLOWCONTROLLER", "Gate"), [40]),
        (entity("IFCVALVETYPE"), [11, 31]),
        (entity("IFCDISTRIBUTIONFLOWELEMENT"), []),
    ],
)
def test_ifc2x3_classes_are_mapped_by_their_types(facet, wanted, tmp_path):
    assert applicable(tmp_path, facet, CONTROLLERS, "IFC2X3") == wanted


def test_the_mapping_holds_in_requirements_and_wholes_but_not_in_ifc4(tmp_path):
    generic = entity("IFCFLOWCONTROLLER")
    assert failing(tmp_path, generic, entity("IFCVALVE"), CONTROLLERS, "IFC2X3") == [20, 40]
    nested = CONTROLLERS + "\n#50=IFCRELAGGREGATES(@,$,$,$,#10,(#40));"
    assert applicable(tmp_path, part_of("IFCVALVE"), nested, "IFC2X3") == [40]
    assert applicable(tmp_path, entity("IFCVALVE"), CONTROLLERS) == []


def test_a_type_that_the_standards_table_lacks_maps_to_nothing(tmp_path):
    heater = typed(1, "IFCFLOWTERMINAL", "IFCELECTRICHEATERTYPE")
    assert applicable(tmp_path, entity("IFCSPACEHEATER"), heater, "IFC2X3") == []


@needs_shared
def test_every_row_of_the_standards_mapping_table(tmp_path):
    page = SHARED / "standard/ids/ImplementersDocumentation/ifc2x3-occurrence-type-mapping-table.md"
    rows = re.findall(r"\| (IFC\w+) +\| (IFC\w+) +\| (IFC\w+)", page.read_text().upper())
    rows += [
        ("IFCSPACEHEATER", "IFCENERGYCONVERSIONDEVICE", "IFCSPACEHEATERTYPE"),
        ("IFCVIBRATIONISOLATOR", "IFCEQUIPMENTELEMENT", "IFCVIBRATIONISOLATORTYPE"),
    ]
    assert len(rows) > 55
    records = "".join(typed(10 * n + 10, *row[1:]) for n, row in enumerate(rows))
    for name in {row[0] for row in rows}:
        wanted = [10 * n + 10 for n, row in enumerate(rows) if row[0] == name]
        assert applicable(tmp_path, entity(name), records, "IFC2X3") == wanted, name


def test_a_class_that_the_schema_lacks_is_read_as_queries_read_it(tmp_path):
    pipes = "#1=IFCPIPESEGMENT(@,$,'A',$,$,$,$,$,$);\n#2=IFCPIPESEGMENT(@,$,$,$,$,$,$,$,$);"
    assert failing(tmp_path, entity("IFCPIPESEGMENT"), attribute("Name"), pipes, "IFC2X3") == [2]


@pytest.mark.parametrize(
    "own, of_type, names",
    [
        ("$,$,$,$,.SHEAR.", "$,.PARAPET.", ["PARAPET"]),
        ("$,$,$,$,.SHEAR.", "$,.NOTDEFINED.", ["SHEAR"]),
        ("'Own',$,$,$,.USERDEFINED.", "$,.NOTDEFINED.", ["Own", "USERDEFINED"]),
        ("'Own',$,$,$,$", "'Typed',.USERDEFINED.", ["Typed", "USERDEFINED"]),
        ("'Own',$,$,$,$", "$,.NOTDEFINED.", []),
    ],
)
def test_predefined_types(own, of_type, names, tmp_path):
    records = (
        f"#1=IFCWALL(@,$,$,$,{own});\n#2=IFCWALLTYPE(@,...,{of_type});\n"
        "#3=IFCRELDEFINESBYTYPE(@,$,$,$,(#1),#2);"
    )
    asked = ["PARAPET", "SHEAR", "shear", "Own", "Typed", "USERDEFINED"]
    assert [n for n in asked if applicable(tmp_path, entity("IFCWALL", n), records)] == names


# Values

UNITS = """
#50=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#51=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
#52=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);
#53=IFCSIUNIT(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.);
#54=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);
#55=IFCDERIVEDUNITELEMENT(#53,1);
#56=IFCDERIVEDUNITELEMENT(#54,-1);
#57=IFCDERIVEDUNIT((#55,#56),.VOLUMETRICFLOWRATEUNIT.,$);
#58=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);
#59=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
#60=IFCCONTEXTDEPENDENTUNIT($,.LENGTHUNIT.,'paces');
#61=IFCUNITASSIGNMENT((#50,#51,#52,#53,#57,#58));
#62=IFCPROJECT(@,...,#61);
"""
UP_TO_5 = restriction(minInclusive=1, maxInclusive=5)
REALS = "IFCPROPERTYLISTVALUE('P',$,(IFCREAL(2.),IFCREAL({}.)),$)"
BOUNDED = "IFCPROPERTYBOUNDEDVALUE('P',$,IFCREAL({}.),IFCREAL(2.),$,$)"


@pytest.mark.parametrize(
    "member, value, passes",
    [
        (single("IFCLENGTHMEASURE(350.)"), "0.35", True),
        (single("IFCLENGTHMEASURE(350.)"), "350", False),
        (single("IFCLENGTHMEASURE(350.)"), restriction(maxInclusive=0.35), True),
        (single("IFCLENGTHMEASURE(350.)"), restriction(minExclusive=0.35), False),
        (single("IFCLENGTHMEASURE(350.00001)"), restriction(maxInclusive=0.35), False),
        (single("IFCLENGTHMEASURE(35.)", unit="#59"), "0.35", True),
        (single("IFCLENGTHMEASURE(35.)", unit="#60"), "35", False),
        (single("IFCLENGTHMEASURE(35.)", unit="#60"), None, True),
        (single("IFCAREAMEASURE(2.)"), "2", True),
        (single("IFCVOLUMEMEASURE(2.)"), "0.002", True),
        (single("IFCMASSMEASURE(500.)"), "0.5", True),
        (single("IFCVOLUMETRICFLOWRATEMEASURE(3.)"), "3e-3", True),
        (single("IFCTHERMODYNAMICTEMPERATUREMEASURE(90.)"), restriction(minInclusive=363.15), True),
        (single("IFCREAL(20.00001)"), one_of("15", "20", "25"), True),
        (single("IFCREAL(19.99999)"), one_of("25", "20", "15"), True),
        (single("IFCREAL(20.001)"), one_of("15", "20", "25"), False),
        (single("IFCREAL(42)"), "42.0", True),
        (single("IFCINTEGER(42)"), "42.0", False),
        (single("IFCINTEGER(10000001)"), "10000000", False),
        (single("IFCLABEL('42')"), "42.0", False),
        (single("IFCLABEL('3')"), UP_TO_5, True),
        (single("IFCLABEL('three')"), UP_TO_5, False),
        (single("IFCBOOLEAN(.T.)"), "1", True),
        (single("IFCBOOLEAN(.T.)"), "True", True),
        (single("IFCBOOLEAN(.T.)"), "False", False),
        (single("IFCBOOLEAN(.T.)"), pattern(".*"), False),
        (single("IFCLABEL('UNKNOWN')"), "UNKNOWN", True),
        (single(r"IFCLABEL('\X2\00E400F6\X0\')"), restriction(length=2), True),
        (single("IFCLABEL('abc')"), restriction(pattern=["a.*", "b.*"], maxLength=2), False),
        (single("IFCLABEL('bc')"), restriction(pattern=["a.*", "b.*"], maxLength=2), True),
        (single("IFCLABEL('a')"), restriction(pattern="b", enumeration=["a", "b"]), False),
        (single("IFCREAL(12.25)"), restriction(totalDigits=4, fractionDigits=2), True),
        (single("IFCREAL(12.25)"), restriction(totalDigits=3), False),
        (single("IFCREAL(12.25)"), restriction(fractionDigits=1), False),
        (single("IFCDATE('2024-03-01')"), restriction(minExclusive="2024-02-29"), True),
        (single("IFCDATE('2024-02-29')"), restriction(minExclusive="2024-02-29"), False),
        (
            single("IFCDATETIME('2024-03-01T00:30:00+01:00')"),
            restriction(maxExclusive="2024-03-01T00:00:00Z"),
            True,
        ),
        (single("IFCTIME('09:00:00')"), restriction(maxInclusive="08:59:59.5"), False),
        (single("IFCDURATION('PT36H')"), restriction(minInclusive="P1D", maxInclusive="P2D"), True),
        (single("IFCDURATION('P1M')"), restriction(maxInclusive="PT2M"), False),
        (REALS.format(9), "9", True),
        (REALS.format(9), one_of("8", "9"), True),
        (REALS.format(9), UP_TO_5, False),
        (REALS.format(5), UP_TO_5, True),
        (BOUNDED.format(9), "3", False),
        (BOUNDED.format(9), UP_TO_5, False),
        (BOUNDED.format(4), UP_TO_5, True),
        ("IFCPROPERTYLISTVALUE('P',$,(),$)", None, False),
    ],
)
def test_values(member, value, passes, tmp_path):
    records = UNITS + walls(1) + with_set(1, member)
    assert failing(tmp_path, WALL, prop("S", "P", value), records) == ([] if passes else [1])


def test_an_attribute_is_converted_to_si(tmp_path):
    records = UNITS + "#1=IFCBUILDINGSTOREY(@,...,3000.);\n#2=IFCBUILDINGSTOREY(@,...,3.);"
    assert applicable(tmp_path, attribute("Elevation", "3"), records) == [1]


# Cardinality, inheritance and several names

FIVE = (
    walls(1, 2, 3, 4, 5)
    + with_set(1, single("IFCLABEL('x')"))
    + with_set(2, single("IFCLABEL('y')"), at=110)
    + with_set(3, single("IFCLABEL('')"), at=120)
    + with_set(4, single("IFCTEXT('x')"), at=130)
)


@pytest.mark.parametrize(
    "cardinality, wanted", [("required", [2, 3, 4, 5]), ("optional", [2, 4]), ("prohibited", [1])]
)
def test_cardinality_of_a_property(cardinality, wanted, tmp_path):
    facet = prop("S", "P", "x", dataType="IFCLABEL", cardinality=cardinality)
    assert failing(tmp_path, WALL, facet, FIVE) == wanted


def test_every_matching_property_must_pass_but_not_every_name_exist(tmp_path):
    records = (
        walls(1, 2, 3)
        + with_set(1, single("IFCLABEL('x')", "A"))
        + with_set(2, single("IFCLABEL('x')", "A"), single("IFCLABEL('y')", "B"), at=110)
        + with_set(3, single("IFCLABEL('')", "A"), single("IFCLABEL('x')", "B"), at=120)
    )
    assert failing(tmp_path, WALL, prop("S", one_of("A", "B"), "x"), records) == [2]


def test_properties_come_from_the_type_unless_overridden(tmp_path):
    records = (
        walls(1, 2, 3, 4, 5)
        + "#6=IFCWALLTYPE(@,$,$,$,$,(#7),...);\n#7=IFCPROPERTYSET(@,$,'S',$,(#8));\n"
        + "#8=IFCPROPERTYSINGLEVALUE('P',$,IFCLABEL('x'),$);\n"
        + "#9=IFCRELDEFINESBYTYPE(@,$,$,$,(#1,#2,#3,#4,#5),#6);\n"
        + with_set(2, single("IFCLABEL('y')"))
        + with_set(3, single("IFCLABEL('y')", "Other"), at=110)
        + with_set(4, single("$"), at=120)
        + with_set(5, single("IFCLABEL('')"), at=130)
    )
    assert failing(tmp_path, WALL, prop("S", "P", "x"), records) == [2, 5]
    assert failing(tmp_path, WALL, prop(pattern(".*"), pattern("P.*"), "x"), records) == [2, 5]
    assert applicable(tmp_path, prop("S", "P", "x"), records) == [1, 3, 4, 6]


def test_a_material_has_properties(tmp_path):
    records = (
        "#1=IFCMATERIAL('A',$,$);\n#2=IFCMATERIAL('B',$,$);\n"
        f"#3={single('IFCREAL(1.)')};\n#4=IFCMATERIALPROPERTIES('S',$,(#3),#1);"
    )
    assert failing(tmp_path, entity("IFCMATERIAL"), prop("S", "P"), records) == [2]


@pytest.mark.parametrize(
    "name, passes",
    [(name, True) for name in ("Build-up", "Skin", "Finish", "Oak", "wood")] + [("oak", False)],
)
def test_every_name_and_category_of_a_layer_set(name, passes, tmp_path):
    records = walls(1) + (
        "#2=IFCMATERIAL('Oak',$,'wood');\n#3=IFCMATERIALLAYER(#2,1.,$,'Skin',$,'Finish',$);\n"
        "#4=IFCMATERIALLAYERSET((#3),'Build-up',$);\n#5=IFCMATERIALLAYERSETUSAGE(#4,...);\n"
        "#6=IFCRELASSOCIATESMATERIAL(@,$,$,$,(#1),#5);"
    )
    assert failing(tmp_path, WALL, material(name), records) == ([] if passes else [1])


CLASSIFIED = walls(1, 2, 3) + (
    "#10=IFCCLASSIFICATION($,$,$,'One',...);\n#11=IFCCLASSIFICATION($,$,$,'Two',...);\n"
    "#12=IFCCLASSIFICATIONREFERENCE($,'A',$,#10,...);\n"
    "#13=IFCCLASSIFICATIONREFERENCE($,'A.1',$,#12,...);\n"
    "#14=IFCCLASSIFICATIONREFERENCE($,'A.1.1',$,#13,...);\n"
    "#15=IFCCLASSIFICATIONREFERENCE($,'A.2',$,#10,...);\n"
    "#16=IFCCLASSIFICATIONREFERENCE($,'B',$,#11,...);\n"
    "#17=IFCCLASSIFICATIONREFERENCE($,'Loop',$,#17,...);\n"
    "#20=IFCRELASSOCIATESCLASSIFICATION(@,$,$,$,(#1),#14);\n"
    "#21=IFCRELASSOCIATESCLASSIFICATION(@,$,$,$,(#2),#15);\n"
    "#22=IFCRELASSOCIATESCLASSIFICATION(@,$,$,$,(#2),#16);\n"
    "#23=IFCRELASSOCIATESCLASSIFICATION(@,$,$,$,(#3),#17);"
)


@pytest.mark.parametrize(
    "system, code, wanted",
    [("One", "A", [1]), ("One", "B", []), ("Two", "B", [2]), ("One", None, [1, 2])]
    + [(None, "Loop", [3]), (None, "A", [1]), (pattern(".*"), "Loop", [])],
)
def test_a_code_matches_by_ancestry_and_within_its_system(system, code, wanted, tmp_path):
    assert applicable(tmp_path, classification(system, code, uri="x"), CLASSIFIED) == wanted


def test_ifc2x3_classifications_of_objects_and_materials(tmp_path):
    records = walls(1, 2) + (
        "#3=IFCCLASSIFICATION('s','1',$,'One');\n#4=IFCCLASSIFICATIONREFERENCE($,'A',$,#3);\n"
        "#5=IFCRELASSOCIATESCLASSIFICATION(@,$,$,$,(#1),#4);\n#6=IFCMATERIAL('Oak');\n"
        "#7=IFCMATERIALCLASSIFICATIONRELATIONSHIP((#4),#6);"
    )
    assert applicable(tmp_path, classification("One", "A"), records, "IFC2X3") == [1, 6]


# Parts

PARTS = """
#1=IFCBUILDINGSTOREY(@,...);
#2=IFCSPACE(@,...);
#3=IFCWALL(@,...);
#4=IFCMEMBER(@,...);
#5=IFCPUMP(@,...);
#6=IFCOPENINGELEMENT(@,...);
#7=IFCDOOR(@,...);
#8=IFCGROUP(@,...);
#9=IFCGROUP(@,...);
#10=IFCSYSTEM(@,...);
#11=IFCZONE(@,...);
#20=IFCRELAGGREGATES(@,$,$,$,#1,(#2));
#21=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,$,(#3),#1);
#22=IFCRELAGGREGATES(@,$,$,$,#3,(#4));
#23=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,$,(#5),#2);
#24=IFCRELVOIDSELEMENT(@,$,$,$,#3,#6);
#25=IFCRELFILLSELEMENT(@,$,$,$,#6,#7);
#26=IFCRELASSIGNSTOGROUP(@,$,$,$,(#5,#2),$,#11);
#27=IFCRELASSIGNSTOGROUP(@,$,$,$,(#5,#9),$,#8);
#28=IFCRELASSIGNSTOGROUP(@,$,$,$,(#8,#3),$,#9);
#29=IFCRELASSIGNSTOGROUP(@,$,$,$,(#8),$,#10);
"""


@pytest.mark.parametrize(
    "whole, relation, wanted",
    [
        ("IFCBUILDINGSTOREY", None, [2, 3, 4, 5, 6, 7]),
        ("IFCBUILDINGSTOREY", "IFCRELCONTAINEDINSPATIALSTRUCTURE", [3, 4, 6, 7]),
        ("IFCBUILDINGSTOREY", "IFCRELAGGREGATES", [2]),
        ("IFCWALL", "IFCRELVOIDSELEMENT IFCRELFILLSELEMENT", [6, 7]),
        ("IFCWALL", "IFCRELNESTS", []),
        ("IFCSYSTEM", "IFCRELASSIGNSTOGROUP", [3, 5, 8, 9]),
        ("IFCSYSTEM", None, [3, 4, 5, 6, 7, 8, 9]),
        ("IFCINVENTORY", None, []),
    ],
)
def test_part_of(whole, relation, wanted, tmp_path):
    facet = part_of(whole, **({"relation": relation} if relation else {}))
    assert applicable(tmp_path, facet, PARTS) == wanted


def test_a_long_chain_of_wholes_is_followed_to_its_end(tmp_path):
    count = 20000
    records = "#1=IFCELEMENTASSEMBLY(@,$,$,$,$,$,$,$,$,$);\n" + "".join(
        f"#{n}=IFCWALL(@,$,$,$,$,$,$,$,$);\n"
        f"#{count + n}=IFCRELAGGREGATES(@,$,$,$,#{n - 1},(#{n}));\n"
        for n in range(2, count)
    )
    assert failing(tmp_path, WALL, part_of("IFCELEMENTASSEMBLY"), records + walls(count)) == [count]


# Patterns


def step_text(text):
    return "'\\X4\\" + "".join(f"{ord(c):08X}" for c in text) + "\\X0\\'"


@pytest.mark.parametrize(
    "text, good, bad",
    [
        ("a|bc", ["a", "bc"], ["ab", "abc", "a\n", "A"]),
        (".", ["é", "😀"], ["\n", "\r", "ab"]),
        (r"\w+", ["aé1", "管", "a+$"], ["a_b", "a-b", "a b"]),
        (r"[\W]", ["_", " "], ["a"]),
        (r"\d\s\S", ["٣\tx"], ["1\u00a0x", "1  "]),
        (r"[^\S]", [" "], ["a"]),
        (r"\i\c*", ["_a-1.", "é:"], ["1a", "a b"]),
        (r"\I\C", ["1 "], ["a ", "1a"]),
        (r"\p{L}\P{Lu}", ["管a"], ["aB", "1a"]),
        (r"\p{IsBasicLatin}[\p{IsGreek}\d]\P{IsCyrillic}", ["aλ😀", "a1b"], ["éλb", "aλж"]),
        ("[a-z-[aeiou]]+", ["xyz"], ["xaz"]),
        ("[a-z-[b-y-[m]]]{3}", ["amz"], ["abz"]),
        ("[^a-c-[x]]", ["d"], ["a", "x"]),
        (r"[-a][b-][+--][\^\]]", ["-b,^", "a-+]"], ["bb,^"]),
        ("[:a:][.b.]", [":b", "a."], ["bb"]),
        ("a^b$c", ["a^b$c"], ["abc"]),
        (r"(€|$)\d", ["$1"], ["1"]),
        ("^IFC.*X$", ["IFCAX", "^IFCAX$"], ["AIFCX"]),
        ("(?:ab){2,}c{0,1}", ["abab", "abababc"], ["abc"]),
        ("(?!TBD).+?", ["Done"], ["TBD later"]),
        (r"a\/b\.# {x}\u00e9", ["a/b.# {x}é"], ["a/bc# {x}é"]),
        ("(a|)b", ["ab", "b"], ["a"]),
    ],
)
def test_patterns_are_those_of_xml_schema(text, good, bad, tmp_path):
    records = "\n".join(
        f"#{n}=IFCWALL(@,$,{step_text(name)},$,$,$,$,$,$);" for n, name in enumerate(good + bad, 1)
    )
    matched = applicable(tmp_path, attribute("Name", pattern(text)), records)
    assert matched == list(range(1, len(good) + 1))
