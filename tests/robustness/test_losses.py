"""What other tools have lost from a subset, or let into one.

Each case is a model from which pipe #1 is extracted, and beside which stands pipe #2, which is
not. A record is kept as it is, unless `-` says that it goes or `~ old new` says how it changes.
"""

import re

import pytest
from support.program import run
from support.sketch import model

PIPES = """
    #1=IFCFLOWSEGMENT(@,...);
  - #2=IFCFLOWSEGMENT(@,...);"""
SHAPES = """
    #1=IFCFLOWSEGMENT(@,$,$,$,$,$,#3,$);
  - #2=IFCFLOWSEGMENT(@,$,$,$,$,$,#4,$);
    #3=IFCPRODUCTDEFINITIONSHAPE($,$,(#5));
  - #4=IFCPRODUCTDEFINITIONSHAPE($,$,(#6));
    #5=IFCSHAPEREPRESENTATION($,$,$,(#7));
  - #6=IFCSHAPEREPRESENTATION($,$,$,(#8));
  - #8=IFCTRIANGULATEDFACESET($,...);"""
FACES = SHAPES + "\n#7=IFCTRIANGULATEDFACESET($,...);"

CASES = {
    "IFC2X3 ports, and none through a shared material": PIPES
    + """
    #10=IFCDISTRIBUTIONPORT(@,...);
  - #11=IFCDISTRIBUTIONPORT(@,...);
    #12=IFCRELCONNECTSPORTTOELEMENT(@,$,$,$,#10,#1);
  - #13=IFCRELCONNECTSPORTTOELEMENT(@,$,$,$,#11,#2);
    #14=IFCMATERIAL('Brass');
    #15=IFCRELASSOCIATESMATERIAL(@,$,$,$,(#11,#10,#2),#14); ~ #11,#10,#2 #10""",
    "ports by both mechanisms, on types too": PIPES
    + """
    #10=IFCDISTRIBUTIONPORT(@,...);
    #11=IFCDISTRIBUTIONPORT(@,...);
    #12=IFCDISTRIBUTIONPORT(@,...);
    #13=IFCPIPESEGMENTTYPE(@,...);
    #14=IFCRELDEFINESBYTYPE(@,$,$,$,(#1),#13);
    #15=IFCRELNESTS(@,$,$,$,#1,(#10));
    #16=IFCRELCONNECTSPORTTOELEMENT(@,$,$,$,#11,#1);
    #17=IFCRELNESTS(@,$,$,$,#13,(#12));""",
    "links whose two ports stay": PIPES
    + """
    #10=IFCDISTRIBUTIONPORT(@,...);
    #11=IFCDISTRIBUTIONPORT(@,...);
  - #12=IFCDISTRIBUTIONPORT(@,...);
    #13=IFCRELNESTS(@,$,$,$,#1,(#10,#11));
  - #14=IFCRELNESTS(@,$,$,$,#2,(#12));
    #15=IFCRELCONNECTSPORTS(@,$,$,$,#10,#11,#2); ~ #2) $)
  - #16=IFCRELCONNECTSPORTS(@,$,$,$,#11,#12,$);""",
    "systems, with their sets, parents and service": PIPES
    + """
    #10=IFCDISTRIBUTIONCIRCUIT(@,...);
    #11=IFCDISTRIBUTIONSYSTEM(@,...);
    #12=IFCBUILDING(@,...);
    #13=IFCRELASSIGNSTOGROUPBYFACTOR(@,$,$,$,(#2,#1),$,#10,0.5); ~ #2,#1 #1
    #14=IFCRELAGGREGATES(@,$,$,$,#11,(#10));
    #15=IFCRELSERVICESBUILDINGS(@,$,$,$,#11,(#12));
    #16=IFCPROPERTYSET(@,...);
    #17=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#10),#16);""",
    "insulation": PIPES
    + """
    #10=IFCCOVERING(@,...);
  - #11=IFCCOVERING(@,...);
    #12=IFCRELCOVERSBLDGELEMENTS(@,$,$,$,#1,(#10));
  - #13=IFCRELCOVERSBLDGELEMENTS(@,$,$,$,#2,(#11));""",
    "colours at any depth": SHAPES
    + """
    #7=IFCMAPPEDITEM(#10,$);
    #10=IFCREPRESENTATIONMAP($,#11);
    #11=IFCSHAPEREPRESENTATION($,$,$,(#12));
    #12=IFCBOOLEANRESULT(.UNION.,#13,#13);
    #13=IFCSPHERE($,1.);
    #14=IFCSURFACESTYLE($,...);
    #15=IFCSTYLEDITEM(#13,(#14),$);
  - #16=IFCSTYLEDITEM(#8,(#14),$);""",
    "materials, with their appearance and properties": PIPES
    + """
    #10=IFCMATERIAL('Brass',...);
    #11=IFCRELASSOCIATESMATERIAL(@,$,$,$,(#1,#2),#10); ~ #1,#2 #1
    #12=IFCSTYLEDREPRESENTATION($,...);
    #13=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#12),#10);
    #14=IFCMATERIALPROPERTIES('Own',$,$,#10);""",
    "classifications and documents": PIPES
    + """
    #10=IFCCLASSIFICATIONREFERENCE($,...);
    #11=IFCRELASSOCIATESCLASSIFICATION(@,$,$,$,(#1,#2),#10); ~ #1,#2 #1
    #12=IFCDOCUMENTREFERENCE($,...);
    #13=IFCRELASSOCIATESDOCUMENT(@,$,$,$,(#2,#1),#12); ~ #2,#1 #1""",
    "textures, and nothing through a shared image": FACES
    + """
    #10=IFCIMAGETEXTURE($,...);
    #11=IFCINDEXEDTRIANGLETEXTUREMAP((#10),#7,...);
  - #12=IFCINDEXEDTRIANGLETEXTUREMAP((#10),#8,...);
    #13=IFCINDEXEDCOLOURMAP(#7,...);
  - #14=IFCINDEXEDCOLOURMAP(#8,...);""",
    "layers": FACES
    + """
    #10=IFCPRESENTATIONLAYERASSIGNMENT('Both',$,(#5,#6,#7),$); ~ #6,#7 #7
  - #11=IFCPRESENTATIONLAYERASSIGNMENT('Other',$,(#6),$);""",
    "shape aspects": FACES
    + """
    #10=IFCSHAPEASPECT((#5),$,$,.T.,#3);
  - #11=IFCSHAPEASPECT((#6),$,$,.T.,#4);""",
    "georeferencing, sub-contexts and units, in the source's order": """
    #13=IFCMAPCONVERSION(#11,#12,4.E+05,5.5E6,0.,$,$,$);
    #12=IFCPROJECTEDCRS('Local',...);
    #11=IFCGEOMETRICREPRESENTATIONCONTEXT($,...);
    #14=IFCGEOMETRICREPRESENTATIONSUBCONTEXT($,$,*,*,*,*,#11,...);
    #15=IFCUNITASSIGNMENT($);
    #10=IFCPROJECT(@,$,$,$,$,$,$,(#11),#15);"""
    + PIPES,
    "IFC2X3 georeferencing in a set of the project": PIPES
    + """
    #10=IFCPROJECT(@,...);
    #11=IFCPROPERTYSET(@,$,'ePSet_MapConversion',...);
    #12=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#10),#11);""",
    "profiles of one name": SHAPES
    + """
    #7=IFCSECTIONEDSPINE($,(#10,#11),$);
    #10=IFCCIRCLEPROFILEDEF(.AREA.,'',$,8.);
    #11=IFCCIRCLEPROFILEDEF(.AREA.,'',$,80.);
    #12=IFCPROFILEPROPERTIES('Own',$,$,#11);""",
    "shared and grouped sets, and no empty list": PIPES
    + """
    #10=IFCPROPERTYSET(@,...);
    #11=IFCELEMENTQUANTITY(@,...);
  - #12=IFCPROPERTYSET(@,...);
    #13=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#2,#1),IFCPROPERTYSETDEFINITIONSET((#10))); ~ #2,#1 #1
    #14=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#1),(#11));
  - #15=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#2),#12);""",
    "IFC4X3 containers of any class, and no others": PIPES
    + """
    #10=IFCPROJECT(@,...);
    #11=IFCMARINEFACILITY(@,...);
    #12=IFCSPACE(@,...);
  - #13=IFCSPACE(@,...);
    #14=IFCRELAGGREGATES(@,$,$,$,#10,(#11));
    #15=IFCRELAGGREGATES(@,$,$,$,#11,(#13,#12)); ~ #13,#12 #12
    #16=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,$,(#1,#2),#12); ~ #1,#2 #1""",
    "a relationship's own history": PIPES
    + """
    #10=IFCOWNERHISTORY($,...);
  - #11=IFCOWNERHISTORY($,...);
    #12=IFCSPACE(@,...);
    #13=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,#10,$,$,(#1),#12);
  - #14=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,#11,$,$,(#2),#12);""",
    "no reference to a relationship that went": PIPES
    + """
    #10=IFCSPACE(@,...);
    #11=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,$,(#1),#10);
    #12=IFCRELSPACEBOUNDARY2NDLEVEL(@,$,$,$,#10,#1,...,#13); ~ #13) $)
  - #13=IFCRELSPACEBOUNDARY2NDLEVEL(@,$,$,$,#10,#2,...,#12);""",
    "no reference in a name or a comment": """
    #1=IFCFLOWSEGMENT(@,$,'Beside #2',/* #2 */$,...);
  - #2=IFCFLOWSEGMENT(@,...);""",
    "the parts of a whole, and the whole of a part": PIPES
    + """
    #10=IFCELEMENTASSEMBLY(@,...);
    #11=IFCFASTENER(@,...);
    #12=IFCRELAGGREGATES(@,$,$,$,#10,(#1,#2)); ~ #1,#2 #1
    #13=IFCRELAGGREGATES(@,$,$,$,#1,(#11));""",
    "openings, but not what fills them": PIPES
    + """
    #10=IFCOPENINGELEMENT(@,...);
    #11=IFCRELVOIDSELEMENT(@,$,$,$,#1,#10);
  - #12=IFCRELFILLSELEMENT(@,$,$,$,#10,#2);""",
    "IFC2X3 placements with their products": """
    #1=IFCFLOWSEGMENT(@,$,$,$,$,#10,...);
    #2=IFCWALL(@,$,$,$,$,#11,#12,$); ~ #12 $
    #10=IFCLOCALPLACEMENT(#11,$);
    #11=IFCLOCALPLACEMENT($,$);
  - #12=IFCPRODUCTDEFINITIONSHAPE($,...);""",
    "every byte of what is kept, valid or not": r"""
    #1= IfcFlowSegment(@,$,'6'' \X2\00e9\X0\ \S\i',.WRONG.,1.E-05,0.10,#10);
    #10=IFCCARTESIANPOINT((-0.,1.00000000000000001,2e0));""",
    "one of two elements that share a GlobalId": """
    #1=IFCFLOWSEGMENT('1111111111111111111111',...);
  - #2=IFCFLOWSEGMENT('1111111111111111111111',...);""",
}


@pytest.mark.parametrize("name", CASES)
def test_an_extract_is_exactly_what_it_should_be(name):
    schema = {"IFC2X3": "IFC2X3", "IFC4X3": "IFC4X3_ADD2"}.get(name.split()[0], "IFC4")
    rows = re.findall(r"(-?) *(#.*;)(?: ~ (\S+) (\S+))?", CASES[name])
    source = model("\n".join(record for _, record, _, _ in rows), schema).decode()
    wanted = source
    for (goes, _, old, new), line in zip(rows, source.splitlines(True)[7:-2], strict=True):
        assert old in line
        wanted = wanted.replace(line, "" if goes else line.replace(old, new))
    assert run("extract", "#1", stdin=source.encode()).out == wanted


def test_terrain_can_be_left_behind():
    data = model("""
        #1=IFCSPACE(@,...);
        #2=IFCSITE(@,$,$,$,$,$,#3,...);
        #3=IFCPRODUCTDEFINITIONSHAPE($,...);
        #4=IFCRELAGGREGATES(@,$,$,$,#2,(#1));""")
    assert "#3" not in run("extract", "#1", "--drop", "context-geometry", stdin=data).out
    assert run("extract", "#1", stdin=data).stdout == data


def test_no_match_is_not_the_whole_model():
    assert run("extract", "ducts", stdin=model("#1=IFCWALL(@,...);"), status=1).out == ""
