"""The element of a finding: what a person would look for in a viewer."""

import pytest
from support.checking import check, model
from support.program import run


def guid(number):
    return f"{number:022}"


# The storey's placement and the second pump's shape come after others that refer to them. Each
# record that is not an element has a slot, such as {origin}, where a case puts a fault.
PLANT = """
#1=IFCPUMP('{g[1]}',$,'P-1',$,$,#11,#20,$,$);
#2=IFCPUMP('{g[2]}',$,'P-\\X2\\00E4\\X0\\',$,$,#13,#30,$,$);
#3=IFCBUILDINGSTOREY('{g[3]}',$,'Cellar',$,$,#10,$,$,$,$);
#4=IFCPUMPTYPE('{g[4]}',$,'Spare',$,$,(#45),(#35),$,$,.CIRCULATOR.);
#5=IFCDISTRIBUTIONPORT('{g[5]}',$,{port},$,$,#15,$,$,$,$);
#6=IFCRELNESTS('{g[6]}',$,{nests},$,#2,(#5));
#7=IFCRELCONTAINEDINSPATIALSTRUCTURE('{g[7]}',$,{contains},$,(#1,#2),#3);
#10=IFCLOCALPLACEMENT($,#16);
#11=IFCLOCALPLACEMENT(#10,#12);
#12=IFCAXIS2PLACEMENT3D(#18,$,$);
#13=IFCLOCALPLACEMENT(#10,#12);
#15=IFCLOCALPLACEMENT(#13,#14);
#14=IFCAXIS2PLACEMENT3D(#19,{port_axis},$);
#16=IFCAXIS2PLACEMENT3D(#17,{storey_axis},$);
#17=IFCCARTESIANPOINT((0.,0.,0.));
#18=IFCCARTESIANPOINT((0.,0.,1.));
#19=IFCCARTESIANPOINT((0.,0.,2.));
#20=IFCPRODUCTDEFINITIONSHAPE($,$,(#21));
#21=IFCSHAPEREPRESENTATION(#60,'Body','CSG',(#22));
#22=IFCSPHERE(#12,1.);
#30=IFCPRODUCTDEFINITIONSHAPE($,$,(#31));
#31=IFCSHAPEREPRESENTATION(#60,'Body','CSG',(#32));
#32=IFCSPHERE(#12,{sphere});
#33=IFCSTYLEDITEM(#32,(#34),$);
#34=IFCSURFACESTYLE({style},.BOTH.,(#38));
#35=IFCREPRESENTATIONMAP(#12,#36);
#36=IFCSHAPEREPRESENTATION(#60,'Body','CSG',(#37));
#37=IFCSPHERE(#12,{spare});
#38=IFCSURFACESTYLESHADING(#39,$);
#39=IFCCOLOURRGB($,0.,0.,0.);
#40=IFCRELDEFINESBYPROPERTIES('{g[8]}',$,{defines},$,(#2),#41);
#41=IFCPROPERTYSET('{g[9]}',$,'Ours',{set},(#42));
#42=IFCCOMPLEXPROPERTY('Motor',$,'Motor',(#43));
#43=IFCPROPERTYSINGLEVALUE('Power',{property},$,$);
#45=IFCPROPERTYSET('{g[10]}',$,'Ours',$,(#46));
#46=IFCPROPERTYSINGLEVALUE('Stock',{type_property},$,$);
#50=IFCRELASSOCIATESMATERIAL('{g[11]}',$,$,$,(#2),#51);
#51=IFCMATERIAL('Steel',{material},$);
#60=IFCGEOMETRICREPRESENTATIONCONTEXT({context},'Model',3,$,#12,$);
#61=IFCPROPERTYSINGLEVALUE('Stray',{stray},$,$);
"""
ELEMENTS = {
    "port": 2,
    "port_axis": 2,
    "nests": 2,
    "contains": 3,
    "storey_axis": 3,
    "sphere": 2,
    "style": 2,
    "spare": 4,
    "defines": 2,
    "set": 2,
    "property": 2,
    "type_property": 4,
    "material": 2,
    "context": None,
    "stray": None,
}
NAMES = {2: "P-ä", 3: "Cellar", 4: "Spare", None: None}


@pytest.mark.parametrize("slot", ELEMENTS)
def test_element_and_name(slot):
    values = dict.fromkeys(ELEMENTS, "$") | {"sphere": "1.", "spare": "1.", slot: ".WRONG."}
    text = PLANT.format(g=[guid(number) for number in range(12)], **values)
    [row] = check(model(text), "value-type", "-c", "id")
    wanted = ELEMENTS[slot]
    assert (row["element"], row["name"]) == (wanted and guid(wanted), NAMES[wanted])
    assert row["id (2)"] == wanted


def test_deep_and_circular_geometry():
    """Each of a ring of solids is at fault, and all belong to one product."""
    count = 20_000
    records = [
        f"#1=IFCPUMP('{guid(1)}',$,$,$,$,$,#2,$,$);",
        "#2=IFCPRODUCTDEFINITIONSHAPE($,$,(#3));",
        "#3=IFCSHAPEREPRESENTATION(#4,$,$,(#10));",
    ]
    for i in range(count):
        following = 10 + (i + 1) % count
        records.append(f"#{10 + i}=IFCBOOLEANRESULT('x',#{following},#{following});")
    rows = check(model(records), "value-type")
    assert len(rows) == count
    assert {row["element"] for row in rows} == {guid(1)}


def test_a_file_that_is_not_ifc_has_no_elements():
    text = model("#1=Product('a');", "AUTOMOTIVE_DESIGN")
    [row] = check(text, "syntax", "-c", "Name")
    assert (row["element"], row["name"], row["Name"]) == (None, None, None)
    for name in ("html", "bcf", "sarif"):
        assert run("check", "--format", name, stdin=text, status=1).stdout
