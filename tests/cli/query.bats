#!/usr/bin/env bats
# The query language: facets, operators, files of queries, errors and warnings.
# shellcheck disable=SC2016,SC2154  # a $ is literal, and bats sets stderr.

load helpers

# selects QUERY ID...: exactly these records of m.ifc match, from a file and from a pipe.
selects() {
    local query=$1
    shift
    assert_equal "$query: $(ifcsift grep "$query" m.ifc 2>/dev/null | ids)" "$query: $*"
    assert_equal "piped $query: $(gzip -c m.ifc | ifcsift grep "$query" 2>/dev/null | ids)" \
        "piped $query: $*"
}

ids() {
    sed 's/^#\([0-9]*\).*/\1/' | paste -sd ' '
}

# refuses QUERY PART: it is an error that says so.
refuses() {
    run -2 ifcsift grep "$1" plant.ifc
    assert_output_contains "$2"
}

# Three pipes and a valve in a row, 20 - 21 - 23 - 22, on two storeys; and a wall with a door.
house() {
    model <<'END' >m.ifc
#1=IFCPROJECT('0000000000000000000001',$,'House',$,$,$,$,$,#3);
#2=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#3=IFCUNITASSIGNMENT((#2));
#4=IFCBUILDING('0000000000000000000004',$,'Main',$,$,$,$,$,$,$,$,$);
#5=IFCBUILDINGSTOREY('0000000000000000000005',$,'Cellar',$,$,$,$,$,$,-2500.);
#6=IFCBUILDINGSTOREY('0000000000000000000006',$,'Level 1',$,$,$,$,$,$,0.);
#7=IFCSPACE('0000000000000000000007',$,'Hall',$,$,$,$,$,$,$,$);
#10=IFCPIPESEGMENTTYPE('0000000000000000000010',$,'Copper 15',$,$,(#40),$,$,'Riser',.USERDEFINED.);
#11=IFCPIPESEGMENTTYPE('0000000000000000000011',$,'Steel 50',$,$,$,$,$,$,.NOTDEFINED.);
#20=IFCPIPESEGMENT('0000000000000000000020',$,'R\X2\00FC\X0\cklauf',$,$,$,#72,'A+B',$);
#21=IFCPIPESEGMENT('0000000000000000000021',$,'Flow "hot"','',$,$,$,'12',$);
#22=IFCFLOWSEGMENT('0000000000000000000022',$,'Main',$,'Odd',$,$,'12B');
#23=IFCVALVE('0000000000000000000023',$,'Stop',$,'Gate',$,$,$,.ISOLATING.);
#24=IFCWALL('0000000000000000000024',$,'Wall',$,$,$,$,$,$);
#25=IFCOPENINGELEMENT('0000000000000000000025',$,'Hole',$,$,$,$,$,$);
#26=IFCDOOR('0000000000000000000026',$,'Door',$,$,$,$,$,2100.,900.,$,$,$);
#27=IFCFUTURETHING('0000000000000000000027',$,'New');
#30=IFCRELAGGREGATES('0000000000000000000030',$,$,$,#1,(#4));
#31=IFCRELAGGREGATES('0000000000000000000031',$,$,$,#4,(#5,#6));
#32=IFCRELAGGREGATES('0000000000000000000032',$,$,$,#6,(#7));
#33=IFCRELCONTAINEDINSPATIALSTRUCTURE('0000000000000000000033',$,$,$,(#20,#24),#5);
#34=IFCRELCONTAINEDINSPATIALSTRUCTURE('0000000000000000000034',$,$,$,(#21,#23),#7);
#35=IFCRELVOIDSELEMENT('0000000000000000000035',$,$,$,#24,#25);
#36=IFCRELFILLSELEMENT('0000000000000000000036',$,$,$,#25,#26);
#37=IFCRELDEFINESBYTYPE('0000000000000000000037',$,$,$,(#20,#21),#10);
#38=IFCRELDEFINESBYTYPE('0000000000000000000038',$,$,$,(#22),#11);
#40=IFCPROPERTYSET('0000000000000000000040',$,'Pset_Size',$,(#41,#42,#43));
#41=IFCPROPERTYSINGLEVALUE('Bore',$,IFCPOSITIVELENGTHMEASURE(15.),$);
#42=IFCPROPERTYSINGLEVALUE('Tested',$,IFCBOOLEAN(.T.),$);
#43=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCINTEGER(90),IFCINTEGER(5),$,$);
#44=IFCPROPERTYSET('0000000000000000000044',$,'Pset_Size',$,(#45,#46,#48));
#45=IFCPROPERTYSINGLEVALUE('Bore',$,IFCPOSITIVELENGTHMEASURE(0.05),#49);
#46=IFCPROPERTYSINGLEVALUE('Tested',$,$,$);
#47=IFCRELDEFINESBYPROPERTIES('0000000000000000000047',$,$,$,(#21,#23),#44);
#48=IFCPROPERTYLISTVALUE('Used for',$,(IFCLABEL('oil'),IFCLABEL('gas')),$);
#49=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#50=IFCMATERIAL('Copper',$,'Metal');
#51=IFCMATERIAL('Brick',$,$);
#52=IFCMATERIALLAYER(#51,100.,$,$,$,$,$);
#53=IFCMATERIALLAYERSET((#52),'Solid wall',$);
#54=IFCMATERIALLAYERSETUSAGE(#53,.AXIS2.,.POSITIVE.,0.,$);
#55=IFCRELASSOCIATESMATERIAL('0000000000000000000055',$,$,$,(#10),#50);
#56=IFCRELASSOCIATESMATERIAL('0000000000000000000056',$,$,$,(#21,#24),#54);
#60=IFCDISTRIBUTIONSYSTEM('0000000000000000000060',$,'Heating',$,$,$,$);
#61=IFCZONE('0000000000000000000061',$,'East',$,$,$);
#62=IFCRELASSIGNSTOGROUP('0000000000000000000062',$,$,$,(#20,#23),$,#60);
#63=IFCRELASSIGNSTOGROUP('0000000000000000000063',$,$,$,(#7,#20),$,#61);
#64=IFCCLASSIFICATION($,$,$,'Parts',$,$,$);
#65=IFCCLASSIFICATIONREFERENCE($,'P10','Tubes',#64,$,$);
#66=IFCCLASSIFICATIONREFERENCE($,'P11','Hot tubes',#65,$,$);
#67=IFCRELASSOCIATESCLASSIFICATION('0000000000000000000067',$,$,$,(#10),#65);
#68=IFCRELASSOCIATESCLASSIFICATION('0000000000000000000068',$,$,$,(#21),#66);
#70=IFCBLOCK($,1.,1.,1.);
#71=IFCSHAPEREPRESENTATION($,'Body','CSG',(#70));
#72=IFCPRODUCTDEFINITIONSHAPE($,$,(#71));
#73=IFCPRESENTATIONLAYERASSIGNMENT('M-PIPE',$,(#70),$);
#80=IFCDISTRIBUTIONPORT('0000000000000000000080',$,$,$,$,$,$,$,$,$);
#81=IFCDISTRIBUTIONPORT('0000000000000000000081',$,$,$,$,$,$,$,$,$);
#82=IFCDISTRIBUTIONPORT('0000000000000000000082',$,$,$,$,$,$,$,$,$);
#83=IFCDISTRIBUTIONPORT('0000000000000000000083',$,$,$,$,$,$,$,$,$);
#84=IFCDISTRIBUTIONPORT('0000000000000000000084',$,$,$,$,$,$,$,$,$);
#85=IFCDISTRIBUTIONPORT('0000000000000000000085',$,$,$,$,$,$,$,$,$);
#86=IFCDISTRIBUTIONPORT('0000000000000000000086',$,$,$,$,$,$,$,$,$);
#90=IFCRELNESTS('0000000000000000000090',$,$,$,#20,(#80,#86));
#91=IFCRELNESTS('0000000000000000000091',$,$,$,#21,(#81,#82));
#92=IFCRELNESTS('0000000000000000000092',$,$,$,#23,(#83,#84));
#93=IFCRELCONNECTSPORTTOELEMENT('0000000000000000000093',$,$,$,#85,#22);
#94=IFCRELCONNECTSPORTS('0000000000000000000094',$,$,$,#81,#80,$);
#95=IFCRELCONNECTSPORTS('0000000000000000000095',$,$,$,#82,#83,$);
#96=IFCRELCONNECTSPORTS('0000000000000000000096',$,$,$,#85,#84,$);
END
}

@test "classes, GlobalIds and ids add and take away, from left to right" {
    house
    selects 'IfcPipeSegment' 20 21 22
    selects 'ifcvalve,IFCWALL' 23 24
    selects 'flow, ! pipes' 23
    selects 'pipes, !0000000000000000000021, !#22, #1' 1 20
    selects 'pipes, Name=Main, IfcValve' 22 23
    selects 'pipes, Name=Main + IfcDoor /* and no more */ +' 22 26
    selects '0000000000000000000027 + #70' 27 70
    selects 'GlobalId=0000000000000000000024' 24
    selects '! IfcProduct' 10 11
    selects 'Name=Main' 4 22
}

@test "one query serves every schema" {
    for file in plant*.ifc; do
        counts=$(for query in pipes ducts cables trays segments fittings IfcValve IfcSpaceHeater \
            IfcSpatialElement 'IfcBuiltElement, ! IfcCovering' 'IfcBuildingElement, ! IfcCovering'; do
            ifcsift grep -c "$query" "$file"
        done | paste -sd ' ')
        assert_equal "$file $counts" "$file 17 3 1 1 15 7 4 2 5 1 1"
    done
}

@test "a type may have several relationships, and the untyped are counted" {
    model IFC2X3 <<'END' >m.ifc
#1=IFCPIPESEGMENTTYPE('a',$,$,$,$,$,$,$,$,.GUTTER.);
#2=IFCFLOWSEGMENT('b',$,$,$,$,$,$,$);
#3=IFCFLOWSEGMENT('c',$,$,$,$,$,$,$);
#4=IFCFLOWSEGMENT('d',$,$,$,$,$,$,$);
#5=IFCRELDEFINESBYTYPE('e',$,$,$,(#2),#1);
#6=IFCRELDEFINESBYTYPE('f',$,$,$,(#3),#1);
END
    selects 'pipes, PredefinedType=GUTTER' 2 3
    selects 'IfcFlowSegment, type=NULL' 4
    run -0 ifcsift grep -c pipes m.ifc
    assert_output_contains "1 untyped IfcFlowSegment"
}

@test "IFC2X_FINAL states the service and the kind" {
    model IFC2X_FINAL <<'END' >m.ifc
#1=IFCFLOWSEGMENT('a',$,$,$,$,$,$,$,.FLOWSEGMENT.,.GUTTERSEGMENT.);
#2=IFCFLOWSEGMENT('b',$,$,$,$,$,$,$,.FLOWSEGMENT.,.DUCTSEGMENT.);
#3=IFCFLOWFITTING('c',$,$,$,$,$,$,$,.FLOWFITTING.,.PIPEFITTING.,.ELBOW.);
#4=IFCFLOWFITTING('d',$,$,$,$,$,$,$,.FLOWFITTING.,.DUCTFITTING.,.JUNCTION.);
END
    selects pipes 1 3
    selects ducts 2 4
    selects 'PredefinedType=BEND' 3
    selects 'PredefinedType=DUCTFITTING' 4
}

@test "any keyword is a class in a file that is not IFC, in complex instances too" {
    model AUTOMOTIVE_DESIGN <<'END' >m.ifc
#1=CARTESIAN_POINT('SI_UNIT(',(0.,0.));
#2=(LENGTH_UNIT()NAMED_UNIT(*) /* ) */ SI_UNIT(.MILLI.,.METRE.));
#3=(A(SI_UNIT(1))SI_UNIT_X('a)SI_UNIT('));
#4=si_unit($,.METRE.);
#5=(!LENGTH_UNIT(1)SI_
UNIT(2));
END
    selects SI_UNIT 2 4 5
    selects 'cartesian_point + LENGTH_UNIT' 1 2
    selects 'NO_SUCH_THING'
}

@test "operators on text" {
    house
    selects 'flow, Name=Rücklauf' 20
    selects 'flow, Name="Flow \"hot\""' 21
    selects 'flow, Name != Main' 20 21 23
    selects 'flow, Name*=o' 21 23
    selects 'flow, Name!*=o' 20 22
    selects 'flow, Name=main'
    selects 'flow, Name=/\w+lauf/' 20
    selects 'flow, Name=/lauf/'
    selects 'flow, Name=/(?i)RÜCK|MA/' 20 22
    selects 'flow, Description=NULL' 20 22 23
    selects 'flow, Description=""' 21
    selects 'flow, Tag=A+B' 20
    selects 'flow, Tag=12B+IfcWall' 22 24
}

@test "a bare regular expression searches the text of any record" {
    house
    selects '/ücklau/ + /^Metal$/' 20 50
    selects 'flow, /Gate|Odd/' 22 23
    selects 'pipes, !/Odd/' 20 21
}

@test "operators on numbers and truth values" {
    house
    selects 'Elevation<0' 5
    selects 'Elevation<=0' 5 6
    selects 'Elevation>-2.5e3' 6
    selects 'Elevation>=-2.5m' 5 6
    selects 'Elevation=/-25/' 5
    selects 'flow, Pset_Size.Range>4.5, Pset_Size.Range=90' 20 21
    selects 'flow, Pset_Size.Tested=true' 20 21
    selects 'flow, Pset_Size.Tested=FALSE'
}

@test "properties are inherited, overridden one by one, and converted" {
    house
    selects 'Pset_Size.Bore=15' 10 20
    selects 'flow, Pset_Size.Bore=50mm' 21 23
    selects 'flow, /Pset_.*/.Bore < 1 in' 20
    selects 'flow, Pset_Size.Bore>0kg'
    selects 'flow, Pset_Size.Bore!=15' 21 22 23
    selects 'flow, Pset_Size.Tested=NULL' 22 23
    selects 'flow, "Pset_Size"."Used for"=gas' 21 23
    selects 'flow, Pset_Size."Used for"!=gas' 20 22
    selects 'flow, /.*/./.*/=oil' 21 23
}

@test "PredefinedType is the effective value, with its label" {
    house
    selects 'flow, PredefinedType=Riser' 20 21
    selects 'flow, PredefinedType=USERDEFINED' 20 21
    selects 'flow, PredefinedType=ISOLATING' 23
    selects 'flow, PredefinedType=Odd + flow, PredefinedType=Gate'
    selects 'flow, query:PredefinedType=NULL' 20 21 22
}

@test "type, material and classification" {
    house
    selects 'type="Copper 15"' 10 20 21
    selects 'flow, type=0000000000000000000011' 22
    selects 'flow, type*=0'  22
    selects 'flow, type!="Copper 15"' 22 23
    selects 'material=Metal' 10 20
    selects 'material=Brick' 21 24
    selects 'flow, material!=Brick' 20 22 23
    selects 'flow, material=NULL' 22 23
    selects 'material.Name="Solid wall"' 21 24
    selects 'flow, classification=P10' 20
    selects 'flow, classification*=ubes' 20 21
}

@test "location and parent" {
    house
    selects 'IfcElement, location="Level 1"' 21 23
    selects 'IfcElement, location=Cellar' 20 24 25 26
    selects 'IfcSpatialElement, location=Main' 5 6 7
    selects 'location=House'
    selects 'IfcElement, location=NULL' 22
    selects 'parent=Wall' 24 25 26
    selects 'IfcElement, parent!=Cellar' 21 22 23
    selects 'IfcElement, parent=NULL' 22
}

@test "referenced_in gives what an element is referenced in, and not its container" {
    model >m.ifc <<'EOF'
#1=IFCDAMPER('g1',$,'Flap',$,$,$,$,$,$);
#2=IFCDAMPER('g2',$,'Other',$,$,$,$,$,$);
#3=IFCSPATIALZONE('g3',$,'Smoke 2',$,$,$,$,$,$);
#4=IFCBUILDINGSTOREY('g4',$,'Loft',$,$,$,$,$,$,$);
#5=IFCRELREFERENCEDINSPATIALSTRUCTURE('g5',$,$,$,(#1),#3);
#6=IFCRELREFERENCEDINSPATIALSTRUCTURE('g6',$,$,$,(#1),#4);
#7=IFCRELCONTAINEDINSPATIALSTRUCTURE('g7',$,$,$,(#2),#4);
EOF
    run -0 ifcsift table IfcDamper -c Name,referenced_in m.ifc
    assert_output Name,referenced_in 'Flap,"Smoke 2, Loft"' Other,
    assert_equal "$(gzip <m.ifc | ifcsift grep -c 'referenced_in.Name="Smoke 2"')" 1
}

@test "groups, systems, zones and layers" {
    house
    selects 'group=East' 7 20
    selects 'system=East'
    selects 'system=/Heat/' 20 23
    selects 'flow, system!=Heating' 21 22
    selects 'zone.Name=East' 7 20
    selects 'layer=M-PIPE' 20
}

@test "paths as facets" {
    house
    selects 'query:types.count=2' 10
    selects 'flow, query:"storey.Name"="Level 1"' 21 23
    selects 'flow, class=IfcFlowSegment' 22
    selects 'flow, id>21' 22 23
    selects 'flow, open_ports.count>0' 20
    selects 'connected.Name=Stop' 21 22
    selects 'IsTypedBy.RelatingType.Name="Steel 50"' 22
}

@test "--connected follows links in both directions, within limits" {
    house
    assert_equal "$(ifcsift grep '#22' --connected m.ifc | ids)" "20 21 22 23"
    assert_equal "$(ifcsift grep '#20' --connected --hops 1 m.ifc | ids)" "20 21"
    assert_equal "$(ifcsift grep Name=Rücklauf --connected --stop-at IfcValve <m.ifc | ids)" "20 21 23"
    assert_equal "$(ifcsift grep '#23' --connected --stop-at flow m.ifc | ids)" "21 22 23"
    run -2 ifcsift grep flow --hops 2 m.ifc
    run -2 ifcsift grep flow --connected --hops -1 m.ifc
}

@test "-f unites its lines, and names the line of an error" {
    house
    printf '\xef\xbb\xbfIfcWall\r\n\r\n# a note\r\n"0000000000000000000023"\r\n#1\r\n' >q.txt
    assert_equal "$(ifcsift grep -f q.txt m.ifc | ids)" "1 23 24"
    echo IfcWal >>q.txt
    run -2 ifcsift grep -f q.txt m.ifc
    assert_output_contains "q.txt:6: no schema has the class IfcWal; did you mean IfcWall?"
}

@test "--ids reads lists and tables, and names what it does not find" {
    house
    printf 'Wanted\r\n"0000000000000000000020"\r\n\r\n0000000000000000000027, 3333333333333333333333\r\n00020\r\n' >ids.txt
    run -0 --separate-stderr ifcsift grep --ids ids.txt m.ifc
    assert_equal "$(ids <<<"$output")" "20 27"
    assert_equal "$(grep -o 'not found: .*' <<<"$stderr")" $'not found: 3333333333333333333333\nnot found: 00020'
    ifcsift table pipes -c type.GlobalId,Name,GlobalId --excel m.ifc >ids.csv
    assert_equal "$(ifcsift grep --ids ids.csv m.ifc | ids)" "20 21 22"
}

# lists TEXT: --ids finds #20 and #21 by this file, and warns of nothing. A and B stand for their
# GlobalIds, and C for that of #22.
lists() {
    printf '%b' "$1" | sed -E 's/\bA\b/@0/g; s/\bB\b/@1/g; s/\bC\b/@2/g; s/@/000000000000000000002/g' >ids.txt
    assert_equal "$1: $(ifcsift grep --ids ids.txt m.ifc 2>&1 | ids)" "$1: 20 21"
}

@test "--ids splits a table at its own separator only" {
    house
    lists 'Name,GlobalId\nValve; brass,A\nPipe\tsteel,B\n'
    lists 'Name;GlobalId\nValve, brass;A\n1,5;B\n'
    lists 'Name\tGlobalId\nValve, brass; 2\tA\n\tB\n'
    lists 'Name,GlobalId\n2" pipe,A\n3" pipe,B\n'
    lists 'Name,GlobalId\n"two\nlines, ""quoted""",A\n\nName,GlobalId\n,B'
}

@test "--ids reads a table under any heading, however untidy its other columns" {
    house
    for heading in GlobalId GLOBALIDS 'Global Id' guid GUIDs IfcGUID 'IFC GUID' global_id; do
        lists "$heading\nA\nB\n"
        lists "Title\n\nType;\"$heading\"\rC;A\rC; 'B' \r"
    done
    lists 'GlobalId\nA,first\nB;second\n'
    lists 'GlobalId,Name\nA,Valve, brass,C\nB,"never closed\n'
    lists 'Name,GlobalId\n"Valve" 2,A\nPipe "a, b" 3,B\n'
    lists 'Type,GlobalId\nC,A\nC;B\n'
    lists '[["Name", "GlobalId"],\n ["a, b", "A"],\n ["C", "B"]]\n'
}

@test "--ids reads bare lists, and refuses a workbook" {
    house
    lists 'A B'
    lists '# wanted\nA;B\n'
    lists '["A", "B"]\n'
    lists "[\n  'A',\n  'B'\n]\n"
    lists '{"GlobalId": "A", "n": 1}\n{"GlobalId": "B", "n": 2}\n'
    printf 'PK\3\4' >ids.xlsx
    run -2 ifcsift grep --ids ids.xlsx m.ifc
    assert_output_contains "ids.xlsx: the zip archive is truncated or corrupt"
}

@test "an error has a caret and the nearest name" {
    run -2 ifcsift grep 'Name="é", IfcPipSegment' plant.ifc
    assert_output 'ifcsift: query: no schema has the class IfcPipSegment; did you mean IfcPipeSegment?' \
        '  Name="é", IfcPipSegment' '            ^'
    refuses Valve 'did you mean IfcValve?'
    refuses 'name=x' 'did you mean Name?'
    refuses 'A.B>5mmm' 'unknown unit mmm; did you mean mm?'
    refuses '.IfcWall[Name="x"] | .IfcSlab' 'write: IfcWall, Name="x" + IfcSlab'
    refuses 'Name=Level 2' 'needs double quotes'
    refuses 'Name=a.b' 'needs double quotes'
    refuses 'Name=Pipe*' 'no wildcard'
    refuses 'Name="x' 'never closed'
    refuses 'Name=/(/' 'bad regular expression'
    refuses 'Name=' 'expected a value'
    refuses 'Name>NULL' 'needs a number'
    refuses '!Name=x' 'negate this with !='
    refuses 'pipes,' 'expected a class'
    refuses '' 'expected a class'
    refuses 'Pset.Prop' 'expected an operator'
    refuses '2O2Frt4X7Zf8NOew3FLOH' '22 characters'
}

@test "a query that matches nothing warns of names that the file never uses" {
    run -1 ifcsift grep 'Nmae=x + Pset_PipeSegmentTypeCommon.NominalDiamter=1 + /Qt_/.Length=1' plant.ifc
    assert_output_contains 'no attribute Nmae; did you mean Name?'
    assert_output_contains 'no property NominalDiamter; did you mean NominalDiameter?'
    assert_output_contains 'no set /Qt_/'
    run -1 ifcsift grep 'Name=x + Qto_PipeSegmentBaseQuantities.Length=1' plant.ifc
    refute_output_contains 'the file has no'
    assert_output_contains 'the numbers go from 400 to 2800'
}

@test "a regular expression that goes over its limit is an error, not a miss" {
    model <<<"#1=IFCWALL('a',\$,'$(printf 'a%.0s' {1..60})!',\$,\$,\$,\$,\$,\$);" >m.ifc
    run -2 ifcsift grep -c 'Name=/(a|aa)+$/' m.ifc
    assert_output_contains 'match limit'
}

@test "circles and deep chains of parents and placements end" {
    awk -v n=50000 'BEGIN {
        print "#1=IFCCARTESIANPOINT((0.,0.,1.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);"
        print "#10=IFCLOCALPLACEMENT($,#2);\n#11=IFCBUILDINGSTOREY($,$,\047Top\047,$,$,#10,$,$,$,$);"
        for (i = 20; i < 20 + 10 * n; i += 10) {
            printf "#%d=IFCLOCALPLACEMENT(#%d,#2);\n", i, i - 10
            printf "#%d=IFCWALL($,$,$,$,$,#%d,$,$,$);\n", i + 1, i
            printf "#%d=IFCRELAGGREGATES($,$,$,$,#%d,(#%d));\n", i + 2, i - 9, i + 1
        }
    }' | model >m.ifc
    run -0 ifcsift grep -c 'storey.Name=Top, location=Top, parent=Top, z>1' m.ifc
    assert_output 50000
    sed -e 's/^#10=IFCLOCALPLACEMENT(\$/#10=IFCLOCALPLACEMENT(#500010/' \
        -e 's/^#22=.*/#22=IFCRELAGGREGATES($,$,$,$,#500011,(#21));/' m.ifc >circle.ifc
    run -0 ifcsift grep -c 'IfcWall, storey=NULL, container=NULL, location!=Top, z=NULL' circle.ifc
    assert_output 50000
}
