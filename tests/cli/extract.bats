#!/usr/bin/env bats
# What the real files lack. tests/oracle/test_extract.py checks extracts of those.
load helpers

# The ids of the records that an extract of m.ifc has.
kept() {
    ifcsift extract -q "$@" m.ifc | records | cut -d= -f1 | tr -d '#' | xargs
}

# One record of an extract of m.ifc.
record() {
    ifcsift extract -q "${@:2}" m.ifc | grep -a "^#$1="
}

two_pipes_and_a_valve() {
    cat <<'EOF'
#1=IFCPROJECT('0Project00000000000001',$,'P',$,$,$,$,$,$);
#10=IFCPIPESEGMENT('0Pipe00000000000000001',$,'Riser #12',$,$,$,$,$,$);
#11=IFCPIPESEGMENT('0Pipe00000000000000002',$,'B',$,$,$,$,$,$);
#12=IFCVALVE('0Valve0000000000000001',$,'V',$,$,$,$,$,$);
EOF
}

given() {
    { two_pipes_and_a_valve && cat; } | model >m.ifc
}

@test "extract with no match is exit 1, and leaves its target alone" {
    echo old >out.ifc
    run -1 ifcsift extract IfcDoor plant.ifc -o out.ifc
    assert_equal "$(cat out.ifc)" old
    run -1 --separate-stderr ifcsift extract IfcDoor plant.ifc
    assert_output ""
}

@test "extract -v with no match copies its input" {
    ifcsift extract -v IfcDoor plant.ifc | cmp - plant.ifc
}

@test "extract follows both port mechanisms, and reports the links that it cuts" {
    given <<'EOF'
#20=IFCDISTRIBUTIONPORT('p20',$,$,$,$,$,$,$,$,$);
#21=IFCDISTRIBUTIONPORT('p21',$,$,$,$,$,$,$,$,$);
#22=IFCDISTRIBUTIONPORT('p22',$,$,$,$,$,$,$,$,$);
#23=IFCDISTRIBUTIONPORT('p23',$,$,$,$,$,$,$,$,$);
#30=IFCRELCONNECTSPORTTOELEMENT('r30',$,$,$,#20,#10);
#31=IFCRELNESTS('r31',$,$,$,#11,(#21,#22));
#32=IFCRELNESTS('r32',$,$,$,#12,(#23));
#33=IFCRELCONNECTSPORTS('r33',$,$,$,#20,#21,#12);
#34=IFCRELCONNECTSPORTS('r34',$,$,$,#22,#23,$);
EOF
    assert_equal "$(kept pipes)" "1 10 11 20 21 22 30 31 33"
    assert_equal "$(record 33 pipes)" "#33=IFCRELCONNECTSPORTS('r33',\$,\$,\$,#20,#21,\$);"
    assert_equal "$(kept pipes --drop ports)" "1 10 11"
    assert_equal "$(kept -v IfcValve)" "1 10 11 20 21 22 30 31 33"
    run -0 ifcsift extract pipes m.ifc -o out.ifc
    assert_output "extract: kept 2 elements and 3 ports; cut 1 port link to IfcValve (1); --connected follows them"
}

@test "extract prunes a list to the kept records, and touches no other byte" {
    given <<'EOF'
#20=IFCMATERIAL('Steel',$,$);
#30=IFCRELASSOCIATESMATERIAL('r30',$,$,$,( #12, #10,#404, /* c */ #11 ) , #20) ;
EOF
    assert_equal "$(record 30 pipes)" \
        "#30=IFCRELASSOCIATESMATERIAL('r30',\$,\$,\$,( #10, /* c */ #11 ) , #20) ;"
    assert_equal "$(record 30 IfcValve)" "#30=IFCRELASSOCIATESMATERIAL('r30',\$,\$,\$,( #12 ) , #20) ;"
}

@test "extract keeps sets that are grouped, as a typed or a bare list" {
    given <<'EOF'
#20=IFCPROPERTYSINGLEVALUE('A',$,$,$);
#21=IFCPROPERTYSET('s21',$,'One',$,(#20));
#22=IFCPROPERTYSET('s22',$,'Two',$,(#20));
#30=IFCRELDEFINESBYPROPERTIES('r30',$,$,$,(#10),IFCPROPERTYSETDEFINITIONSET((#21,#22)));
#31=IFCRELDEFINESBYPROPERTIES('r31',$,$,$,(#12),(#21,#22));
EOF
    assert_equal "$(kept pipes)" "1 10 11 20 21 22 30"
    assert_equal "$(kept IfcValve)" "1 12 20 21 22 31"
    assert_contains "$(record 30 -v '#21')" "IFCPROPERTYSETDEFINITIONSET((#22)));"
}

@test "a whole brings its parts, and a part its whole but not its siblings" {
    given <<'EOF'
#20=IFCELEMENTASSEMBLY('a20',$,$,$,$,$,$,$,$,$);
#21=IFCOWNERHISTORY($,$,$,$,$,$,$,1);
#30=IFCRELAGGREGATES('r30',#21,$,$,#20,(#10,#12));
EOF
    assert_equal "$(kept IfcElementAssembly)" "1 10 12 20 21 30"
    assert_equal "$(kept IfcValve)" "1 12 20 21 30"
    assert_equal "$(kept -v IfcElementAssembly)" "1 11"
}

@test "extract keeps a relationship that another refers to only if both survive" {
    given <<'EOF'
#20=IFCSPACE('s20',$,$,$,$,$,$,$,$,$,$);
#30=IFCRELSPACEBOUNDARY2NDLEVEL('r30',$,$,$,#20,#10,$,.PHYSICAL.,.INTERNAL.,$,#31);
#31=IFCRELSPACEBOUNDARY2NDLEVEL('r31',$,$,$,#20,#12,$,.PHYSICAL.,.INTERNAL.,$,#30);
#32=IFCRELCONNECTSWITHREALIZINGELEMENTS('r32',$,$,$,$,#10,#11,(#12),$);
EOF
    assert_equal "$(kept 'pipes, IfcSpace')" "1 10 11 20 30"
    assert_contains "$(record 30 'pipes, IfcSpace')" '.INTERNAL.,$,$);'
    assert_equal "$(kept 'flow, IfcSpace')" "1 10 11 12 20 30 31 32"
}

@test "extract keeps colour maps of kept faces, and no product through a shared image" {
    model >m.ifc <<'EOF'
#1=IFCPIPESEGMENT('g1',$,$,$,$,$,#2,$,$);
#2=IFCPRODUCTDEFINITIONSHAPE($,$,(#3));
#3=IFCSHAPEREPRESENTATION($,$,$,(#4));
#4=IFCTRIANGULATEDFACESET($,$,$,((1,2,3)),$);
#5=IFCINDEXEDCOLOURMAP(#4,$,#6,(1));
#6=IFCCOLOURRGBLIST(((1.,0.,0.)));
#7=IFCINDEXEDTRIANGLETEXTUREMAP((#8),#4,$,$);
#8=IFCIMAGETEXTURE(.T.,.T.,$,$,$,'rust.png');
#9=IFCSHAPEASPECT((#3),$,$,.T.,#2);
#14=IFCTRIANGULATEDFACESET($,$,$,((1,2,3)),$);
#17=IFCINDEXEDTRIANGLETEXTUREMAP((#8),#14,$,$);
#18=IFCPRESENTATIONLAYERASSIGNMENT('Other',$,(#14),$);
EOF
    assert_equal "$(kept pipes)" "1 2 3 4 5 6 7 8 9"
    assert_equal "$(kept pipes --drop geometry)" 1
    assert_equal "$(kept -v pipes)" "8 14 17 18"
}

@test "in IFC2X3 the product of a needed placement stays, without its shape" {
    cat >records <<'EOF'
#1=IFCWALL('g1',$,$,$,$,#2,#3,$);
#2=IFCLOCALPLACEMENT($,$);
#3=IFCPRODUCTDEFINITIONSHAPE($,$,());
#4=IFCFLOWTERMINAL('g4',$,$,$,$,#5,$,$);
#5=IFCLOCALPLACEMENT(#2,$);
EOF
    model IFC2X3 <records >m.ifc
    for query in flow "-v IfcWall"; do
        read -ra words <<<"$query"
        assert_equal "$(kept "${words[@]}")" "1 2 4 5"
        assert_equal "$(record 1 "${words[@]}")" "#1=IFCWALL('g1',\$,\$,\$,\$,#2,\$,\$);"
    done
    model IFC4 <records >m.ifc
    assert_equal "$(kept flow)" "2 4 5"
}

@test "a parent system goes where the schema allows no group without members" {
    cat >records <<'EOF'
#1=IFCFLOWTERMINAL('g1',$,$,$,$,$,$,$);
#2=IFCFLOWCONTROLLER('g2',$,$,$,$,$,$,$);
#3=IFCSYSTEM('g3',$,'Circuit',$,$);
#4=IFCSYSTEM('g4',$,'Board',$,$);
#5=IFCRELASSIGNSTOGROUP('g5',$,$,$,(#1),$,#3);
#6=IFCRELASSIGNSTOGROUP('g6',$,$,$,(#2),$,#4);
#7=IFCRELAGGREGATES('g7',$,$,$,#4,(#3));
EOF
    model IFC4 <records >m.ifc
    assert_equal "$(kept IfcFlowTerminal)" "1 3 4 5 7"
    model IFC2X3 <records >m.ifc
    assert_equal "$(kept IfcFlowTerminal)" "1 3 5"
    run -0 ifcsift extract IfcFlowTerminal m.ifc -o out.ifc
    assert_output_contains "1 parent group is left out"
}

@test "extract -v of a property takes with it a set that it leaves empty" {
    given <<'EOF'
#20=IFCPROPERTYSINGLEVALUE('Cost',$,$,$);
#21=IFCPROPERTYSINGLEVALUE('Size',$,$,$);
#22=IFCPROPERTYSET('s22',$,'Both',$,(#20,#21));
#23=IFCPROPERTYSET('s23',$,'Money',$,(#20));
#24=IFCVALVETYPE('t24',$,'T',$,$,(#23),$,$,$,.CHECK.);
#25=IFCMATERIAL('An orphan',$,$);
#30=IFCRELDEFINESBYPROPERTIES('r30',$,$,$,(#10),#22);
#31=IFCRELDEFINESBYPROPERTIES('r31',$,$,$,(#11),#23);
#32=IFCRELDEFINESBYTYPE('r32',$,$,$,(#12),#24);
EOF
    query='IfcProperty, Name=Cost'
    assert_equal "$(kept -v "$query")" "1 10 11 12 21 22 24 25 30 32"
    assert_contains "$(record 22 -v "$query")" ",(#21));"
    assert_equal "$(record 24 -v "$query")" "#24=IFCVALVETYPE('t24',\$,'T',\$,\$,\$,\$,\$,\$,.CHECK.);"
}

@test "a relationship that is asked for brings all that it refers to" {
    given <<<"#30=IFCRELCONNECTSELEMENTS('r30',\$,\$,\$,\$,#10,#12);"
    assert_equal "$(kept '#30')" "1 10 12 30"
}

@test "a relationship of an unknown class is kept if its objects are" {
    given <<<"#30=IFCRELTOUCHES('0Rel000000000000000001',\$,\$,\$,#10,(#11,#12));"
    assert_equal "$(record 30 pipes)" "#30=IFCRELTOUCHES('0Rel000000000000000001',\$,\$,\$,#10,(#11));"
    assert_equal "$(kept IfcValve)" "1 12"
}

@test "an element that is placed on a grid brings the grid" {
    model >m.ifc <<'EOF'
#1=IFCPUMP('g1',$,$,$,$,#2,$,$,$);
#2=IFCGRIDPLACEMENT(#3,$);
#3=IFCVIRTUALGRIDINTERSECTION((#4,#5),(0.,0.));
#4=IFCGRIDAXIS('A',$,.T.);
#5=IFCGRIDAXIS('1',$,.T.);
#6=IFCGRID('g6',$,$,$,$,$,$,(#4),(#5),$,$);
EOF
    assert_equal "$(kept IfcPump)" "1 2 3 4 5 6"
}

@test "extract of any other STEP file is the forward closure" {
    model CONFIG_CONTROL_DESIGN >m.ifc <<'EOF'
#1=CARTESIAN_POINT('',(0.,0.,0.));
#2=(BOUNDED_CURVE()B_SPLINE_CURVE((#1,#3)));
#3=CARTESIAN_POINT('#5',(1.,0.,0.));
#4=EDGE_CURVE('',#2);
#5=PRODUCT('');
EOF
    assert_equal "$(kept EDGE_CURVE)" "1 2 3 4"
}

@test "references mean the first of two records with one id" {
    given <<'EOF'
#20=IFCMATERIAL('First',$,$);
#20=IFCMATERIAL('Second',$,$);
#30=IFCRELASSOCIATESMATERIAL('r30',$,$,$,(#10),#20);
EOF
    assert_equal "$(record 20 pipes)" "#20=IFCMATERIAL('First',\$,\$);"
    run -0 ifcsift extract pipes m.ifc -o out.ifc
    assert_output_contains "m.ifc:13: #20 is already defined on line 12"
}

@test "a subset has no byte order mark, and a copy keeps it" {
    printf '\xEF\xBB\xBF' | cat - plant.ifc >m.ifc
    ifcsift extract pipes m.ifc | cmp - <(ifcsift extract pipes plant.ifc)
    ifcsift extract -v IfcDoor m.ifc | cmp - m.ifc
}
