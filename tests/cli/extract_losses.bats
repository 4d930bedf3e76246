#!/usr/bin/env bats
# extract loses nothing that nobody asked to lose. tests/oracle/test_no_loss.py tries real files.
load helpers

# The ids of the records that an extract of m.ifc has.
kept() {
    ifcsift extract -q "$@" m.ifc | records | cut -d= -f1 | tr -d '#' | xargs
}

# In IFC2X3 every object needs an owner history. The pump's and its set's are by another person.
two_authors() {
    model IFC2X3 >m.ifc <<'EOF'
#1=IFCPERSON($,'Ilse',$,$,$,$,$,$);
#2=IFCPERSON($,'Ravi',$,$,$,$,$,$);
#3=IFCPERSON($,'Noor',$,$,$,$,$,$);
#4=IFCPERSONANDORGANIZATION(#1,$,$);
#5=IFCPERSONANDORGANIZATION(#2,$,$);
#6=IFCPERSONANDORGANIZATION(#3,$,$);
#7=IFCOWNERHISTORY(#4,$,$,$,$,$,$,0);
#8=IFCOWNERHISTORY(#5,$,$,$,$,$,$,0);
#9=IFCOWNERHISTORY(#6,$,$,$,$,$,$,0);
#10=IFCPROJECT('g10',#7,$,$,$,$,$,$,$);
#11=IFCFLOWMOVINGDEVICE('g11',#8,$,$,$,#14,$,$);
#12=IFCFLOWSEGMENT('g12',#7,$,$,$,#15,$,$);
#13=IFCRELCONNECTSELEMENTS('g13',#9,$,$,$,#11,#12);
#14=IFCLOCALPLACEMENT($,$);
#15=IFCLOCALPLACEMENT(#14,$);
EOF
}

@test "a removal that would take the project or another product is refused, with the cause" {
    two_authors
    cp m.ifc before.ifc
    run -2 ifcsift extract -v IfcPerson --in-place m.ifc
    assert_output_contains "would also remove the project and 2 products"
    run -2 ifcsift extract -q -v '#2' --drop geometry --in-place m.ifc
    assert_output_contains "would also remove 1 product that the query does not name: IfcFlowMovingDevice (1)"
    assert_output_contains "#11 IfcFlowMovingDevice needs #8 IfcOwnerHistory, which needs #5 IfcPersonAndOrganization, which needs #2 IfcPerson"
    run -2 ifcsift extract -v IfcProject --in-place m.ifc
    assert_output_contains "would remove the project"
    run -2 ifcsift fix 'then' extract -v IfcPerson 'then' fix m.ifc -o out.ifc
    cmp m.ifc before.ifc
    [[ ! -e out.ifc ]]
}

@test "a product that is a match may go with its author" {
    two_authors
    assert_equal "$(kept -v '#2, #11')" "1 4 7 10 12 14 15"
}

@test "a removal names the relationships that go with their owner history" {
    two_authors
    run -0 ifcsift extract -v '#3' m.ifc -o out.ifc
    assert_output "extract: removed IfcPerson (1); 4 records in all; also removed, as invalid without those: IfcOwnerHistory (1), IfcPersonAndOrganization (1), IfcRelConnectsElements (1)"
}

@test "a product that loses its placement to a removal gives a warning" {
    model >m.ifc <<'EOF'
#1=IFCPUMP('g1',$,$,$,$,#2,$,$,$);
#2=IFCLOCALPLACEMENT($,#3);
#3=IFCAXIS2PLACEMENT3D(#4,$,$);
#4=IFCCARTESIANPOINT((1.,2.,3.));
EOF
    run -0 ifcsift extract -v IfcCartesianPoint m.ifc -o out.ifc
    assert_output_contains "1 product loses its shape or placement"
}

@test "--drop geometry keeps products of a later schema, of none, and malformed ones" {
    model IFC2X2_FINAL >m.ifc <<'EOF'
#1=IFCMEMBER('0Member000000000000001',$,$,$,$,$,#5,$);
#2=IFCSNOWGUARD('0Guard0000000000000001',$,$,$,$,$,#5,$);
#3=IFCWALL('0Wall00000000000000001',$,$,$,$,$,$,$,#5);
#4=IFCWALL('0Wall00000000000000002',#5,$);
#5=IFCPRODUCTDEFINITIONSHAPE($,$,());
EOF
    assert_equal "$(kept '#1, #2, #3, #4' --drop geometry)" "1 2 3 4"
    assert_equal "$(kept -v IfcDoor --drop geometry)" "1 2 3 4"
    refute_contains "$(ifcsift extract -q '#1, #2, #3, #4' --drop geometry m.ifc)" "#5"
}

@test "--drop gives way to what a product or a match cannot do without" {
    model IFC2X3 >m.ifc <<'EOF'
#1=IFCSTRUCTURALSURFACEMEMBERVARYING('g1',$,$,$,$,$,$,.SHELL.,$,(1.,2.),#2);
#2=IFCSHAPEASPECT($,$,$,.T.,#3);
#3=IFCPRODUCTDEFINITIONSHAPE($,$,());
#4=IFCPROPERTYSET('g4',$,'Cost',$,());
#5=IFCRELDEFINESBYPROPERTIES('g5',$,$,$,(#1),#4);
EOF
    assert_equal "$(kept '#1' --drop geometry,properties)" "1 2 3"
    assert_equal "$(kept -v IfcDoor --drop geometry,properties)" "1 2 3"
    assert_equal "$(kept '#5' --drop properties)" "1 2 3 4 5"
    run -0 ifcsift extract '#1' --drop geometry m.ifc -o out.ifc
    assert_output_contains "1 record stays in spite of --drop"
}

@test "--drop ports keeps an element of which a system lists only the port" {
    model >m.ifc <<'EOF'
#1=IFCBOILER('g1',$,$,$,$,$,$,$,$);
#2=IFCDISTRIBUTIONPORT('g2',$,$,$,$,$,$,$,$,$);
#3=IFCRELNESTS('g3',$,$,$,#1,(#2));
#4=IFCDISTRIBUTIONSYSTEM('g4',$,'Gas',$,$,$,$);
#5=IFCRELASSIGNSTOGROUP('g5',$,$,$,(#2),$,#4);
EOF
    assert_equal "$(kept IfcSystem --drop ports)" "1 4"
}

@test "--drop geometry keeps a part of an unknown class, even if its GlobalId is malformed" {
    model >m.ifc <<'EOF'
#1=IFCSPACE('g1',$,$,$,$,$,$,$,$,$,$);
#2=IFCSNOWGUARD('?',$,$,$,$,$,#3,$);
#3=IFCPRODUCTDEFINITIONSHAPE($,$,());
#4=IFCRELCONTAINEDINSPATIALSTRUCTURE('g4',$,$,$,(#2),#1);
EOF
    assert_equal "$(kept IfcSpace --drop geometry)" "1 2 3 4"
}

@test "--drop context-geometry takes nothing else from a record whose attributes have shifted" {
    model >m.ifc <<'EOF'
#1=IFCPUMP('g1',$,$,$,$,$,$,$,$);
#2=IFCSPACE('g2',$,$,$,$,$,#3,$,$,$,$,$);
#3=IFCLOCALPLACEMENT($,$);
#4=IFCRELCONTAINEDINSPATIALSTRUCTURE('g4',$,$,$,(#1),#2);
EOF
    ifcsift extract -q IfcPump --drop context-geometry m.ifc | cmp - m.ifc
}

@test "a whole of an unknown class stays when its parts are removed" {
    model >m.ifc <<'EOF'
#1=IFCPUMP('g1',$,$,$,$,$,$,$,$);
#2=IFCPUMPSKID('g2',$,$,$,$,$,$,$);
#3=IFCRELAGGREGATES('g3',$,$,$,#2,(#1));
EOF
    assert_equal "$(kept -v IfcPump)" 2
}

@test "a relationship that cannot be followed gives a warning" {
    model >m.ifc <<'EOF'
#1=IFCPUMP('g1',$,$,$,$,$,$,$,$);
#2=IFCELEMENTASSEMBLY('g2',$,$,$,$,$,$,$,$,$);
#3=IFCRELAGGREGATES('g3',$,$,#2,(#1));
EOF
    run -0 ifcsift extract IfcElementAssembly m.ifc -o out.ifc
    assert_output_contains "m.ifc:10: 1 relationship has too few or too many attributes"
}

@test "the project brings the products that are in no container" {
    model >m.ifc <<'EOF'
#1=IFCPROJECT('g1',$,$,$,$,$,$,$,$);
#2=IFCPUMP('g2',$,$,$,$,$,$,$,$);
#3=IFCDISTRIBUTIONPORT('g3',$,$,$,$,$,$,$,$,$);
EOF
    assert_equal "$(kept IfcProject)" "1 2 3"
    assert_equal "$(kept IfcProject --drop ports)" "1 2"
}

@test "what an element is referenced in is context, and brings it but does not own it" {
    model IFC4X3_ADD2 >m.ifc <<'EOF'
#1=IFCDAMPER('g1',$,$,$,$,$,$,$,$);
#2=IFCFAN('g2',$,$,$,$,$,$,$,$);
#3=IFCSPATIALZONE('g3',$,$,$,$,$,$,$,$);
#4=IFCDISTRIBUTIONSYSTEM('g4',$,$,$,$,$,$);
#5=IFCDUCTSEGMENT('g5',$,$,$,$,$,$,$,$);
#6=IFCRELASSIGNSTOGROUP('g6',$,$,$,(#5),$,#4);
#7=IFCRELREFERENCEDINSPATIALSTRUCTURE('g7',$,$,$,(#1,#2,#4),#3);
EOF
    assert_equal "$(kept IfcDamper)" "1 3 7"
    assert_equal "$(kept ducts)" "3 4 5 6 7"
    assert_equal "$(kept IfcSpatialZone)" "1 2 3 7"
    assert_equal "$(kept -v IfcSpatialZone)" "1 2 4 5 6"
    assert_equal "$(kept -v 'flow')" 3
}

@test "so are its supplier, its cost item, its tasks, and the space that it finishes" {
    model >m.ifc <<'EOF'
#1=IFCCOVERING('g1',$,$,$,$,$,$,$,$);
#2=IFCPUMP('g2',$,$,$,$,$,$,$,$);
#3=IFCACTOR('g3',$,$,$,$,$);
#4=IFCCOSTITEM('g4',$,$,$,$,$,$,$,$);
#5=IFCTASK('g5',$,'Clean',$,$,$,$,$,$,.F.,$,$,$);
#6=IFCTASK('g6',$,'Fit',$,$,$,$,$,$,.F.,$,$,$);
#7=IFCSPACE('g7',$,$,$,$,$,$,$,$,$,$);
#13=IFCRELASSIGNSTOACTOR('g13',$,$,$,(#1,#2),$,#3,$);
#14=IFCRELASSIGNSTOCONTROL('g14',$,$,$,(#1),$,#4);
#15=IFCRELASSIGNSTOPROCESS('g15',$,$,$,(#1),$,#5,$);
#16=IFCRELASSIGNSTOPRODUCT('g16',$,$,$,(#6),$,#1);
#17=IFCRELCOVERSSPACES('g17',$,$,$,#7,(#1));
EOF
    for query in IfcCovering '#4' '#5' '#6' IfcSpace; do
        assert_equal "$(kept "$query")" "1 3 4 5 6 7 13 14 15 16 17"
    done
    assert_equal "$(kept IfcPump)" "2 3 13"
    assert_equal "$(kept -v 'IfcActor, IfcCostItem, IfcTask, IfcSpace')" "1 2"
}

@test "an alignment is context, with its layout, by IfcRelPositions or by its curve" {
    model IFC4X3_ADD2 >m.ifc <<'EOF'
#1=IFCALIGNMENT('g1',$,$,$,$,$,#2,$);
#2=IFCPRODUCTDEFINITIONSHAPE($,$,(#3));
#3=IFCSHAPEREPRESENTATION($,'Axis',$,(#4));
#4=IFCPOLYLINE($);
#5=IFCALIGNMENTHORIZONTAL('g5',$,$,$,$,$,$);
#6=IFCALIGNMENTSEGMENT('g6',$,$,$,$,$,$,$);
#7=IFCRELNESTS('g7',$,$,$,#1,(#5));
#8=IFCRELNESTS('g8',$,$,$,#5,(#6));
#10=IFCSIGNAL('g10',$,$,$,$,$,$,$,$);
#11=IFCSIGN('g11',$,$,$,$,$,$,$,$);
#12=IFCRELPOSITIONS('g12',$,$,$,#1,(#10,#11));
#20=IFCLAMP('g20',$,$,$,$,#21,$,$,$);
#21=IFCLINEARPLACEMENT($,#22,$);
#22=IFCAXIS2PLACEMENTLINEAR(#23,$,$);
#23=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(9.),$,$,$,#4);
EOF
    assert_equal "$(kept IfcSignal)" "1 2 3 4 5 6 7 8 10 12"
    assert_equal "$(kept IfcLamp)" "1 2 3 4 5 6 7 8 20 21 22 23"
    assert_equal "$(kept -v IfcAlignment)" "4 10 11 20 21 22 23"
    model IFC4X1 >m.ifc <<'EOF'
#1=IFCALIGNMENT('g1',$,$,$,$,$,$,#2,$);
#2=IFCPOLYLINE($);
#3=IFCLAMP('g3',$,$,$,$,#4,$,$,$);
#4=IFCLINEARPLACEMENT(#2,$,$,$);
EOF
    assert_equal "$(kept IfcLamp)" "1 2 3 4"
}

@test "inner ports count for their element, and stay or go with their type" {
    model >m.ifc <<'EOF'
#1=IFCCABLESEGMENT('g1',$,$,$,$,$,$,$,$);
#2=IFCOUTLET('g2',$,$,$,$,$,$,$,$);
#3=IFCCABLESEGMENTTYPE('g3',$,$,$,$,$,$,$,$,$);
#4=IFCRELDEFINESBYTYPE('g4',$,$,$,(#1),#3);
#10=IFCDISTRIBUTIONPORT('g10',$,$,$,$,$,$,$,$,$);
#11=IFCDISTRIBUTIONPORT('g11',$,$,$,$,$,$,$,$,$);
#12=IFCDISTRIBUTIONPORT('g12',$,$,$,$,$,$,$,$,$);
#13=IFCDISTRIBUTIONPORT('g13',$,$,$,$,$,$,$,$,$);
#14=IFCDISTRIBUTIONPORT('g14',$,$,$,$,$,$,$,$,$);
#20=IFCRELNESTS('g20',$,$,$,#1,(#10));
#21=IFCRELNESTS('g21',$,$,$,#2,(#11));
#22=IFCRELNESTS('g22',$,$,$,#11,(#12));
#23=IFCRELNESTS('g23',$,$,$,#3,(#13));
#24=IFCRELNESTS('g24',$,$,$,#13,(#14));
#30=IFCRELCONNECTSPORTS('g30',$,$,$,#10,#12,$);
EOF
    run -0 ifcsift extract cables m.ifc -o out.ifc
    assert_output_contains "kept 1 element and 3 ports; cut 1 port link to IfcOutlet (1)"
    assert_equal "$(kept -v cables)" "2 11 12 21 22"
}

@test "the summary names what is removed, whatever it is" {
    model >m.ifc <<'EOF'
#1=IFCPUMP('g1',$,$,$,$,$,$,$,$);
#2=IFCPROPERTYSINGLEVALUE('Price',$,$,$);
#3=IFCPROPERTYSET('g3',$,'Trade',$,(#2));
#4=IFCRELDEFINESBYPROPERTIES('g4',$,$,$,(#1),#3);
#5=IFCSPACE('g5',$,$,$,$,$,$,$,$,$,$);
#6=IFCRELCONTAINEDINSPATIALSTRUCTURE('g6',$,$,$,(#1),#5);
EOF
    run -0 ifcsift extract -v IfcPropertySet m.ifc -o out.ifc
    assert_output "extract: removed IfcPropertySet (1); 3 records in all"
    run -0 ifcsift extract -v IfcSpace m.ifc -o out.ifc
    assert_output "extract: removed 1 element and 0 ports, and IfcSpace (1)"
    run -0 ifcsift extract -v IfcDoor --drop properties m.ifc -o out.ifc
    assert_output "extract: removed 3 records"
    run -0 ifcsift extract IfcPropertySet m.ifc -o out.ifc
    assert_output "extract: kept IfcPropertySet (1); 2 records in all"
}

@test "the summary counts the links to sensors and actuators that it cuts" {
    model >m.ifc <<'END'
#1=IFCVALVE('g1',$,'Mixer',$,$,$,$,$,$);
#2=IFCACTUATOR('g2',$,'Drive',$,$,$,$,$,$);
#3=IFCSENSOR('g3',$,'Probe',$,$,$,$,$,$);
#4=IFCRELFLOWCONTROLELEMENTS('g4',$,$,$,(#2,#3),#1);
END
    run -0 ifcsift extract IfcValve m.ifc -o out.ifc
    assert_output_contains 'cut 2 control links to IfcActuator (1), IfcSensor (1); add those to the query'
    run -0 ifcsift extract 'IfcValve, IfcActuator' m.ifc -o out.ifc
    assert_output_contains 'cut 1 control link to IfcSensor (1)'
    run -0 ifcsift extract -v IfcValve m.ifc -o out.ifc
    assert_output_contains 'cut 2 control links to IfcValve (2)'
    run -0 ifcsift extract IfcElement m.ifc -o out.ifc
    refute_output_contains cut
}

@test "a warning says if the project loses a unit" {
    run -0 ifcsift extract -v 'IfcSIUnit, UnitType=LENGTHUNIT' plant.ifc -o out.ifc
    assert_output_contains 'the project loses units'
    run -0 ifcsift extract -v pipes plant.ifc -o out.ifc
    refute_output_contains units
}

@test "a reference that follows its list, in a damaged record, is not left to dangle" {
    model IFC4 >m.ifc <<'EOF'
#1=IFCPUMP('g1',$,$,$,$,$,$,$,$);
#2=IFCWALL('g2',$,$,$,$,$,$,$,$);
#3=IFCBUILDINGSTOREY('g3',$,$,$,$,$,$,$,$,$);
#4=IFCRELCONTAINEDINSPATIALSTRUCTURE('g4',$,$,$,(#1,#2)#3);
EOF
    run -2 --separate-stderr ifcsift extract IfcPump m.ifc -o out.ifc
    assert_stderr_contains "m.ifc:$(grep -n '^#4=' m.ifc | cut -d: -f1): this record must be kept"
    [ ! -e out.ifc ]
}
