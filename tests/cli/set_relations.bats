#!/usr/bin/env bats
# shellcheck disable=SC2016  # $ is STEP's unset value.
load helpers

# cell QUERY PATHS [FILE]: the rows of a table, without its header.
cell() {
    ifcsift table -q --format csv "$1" -c "$2" "${3:-out.ifc}" | tail -n +2
}

# A pipe #1 and a boiler #2 in the system Warm, with the boiler's ports in Warm and in Gas.
network() {
    model "${1:-IFC4}" >m.ifc <<'EOF'
#1=IFCFLOWSEGMENT('pipe',$,'Pipe',$,$,$,$,$);
#2=IFCENERGYCONVERSIONDEVICE('boiler',$,'Boiler',$,$,$,$,$);
#3=IFCDISTRIBUTIONPORT('p3',$,'Water',$,$,$,$,$);
#4=IFCDISTRIBUTIONPORT('p4',$,'Fuel',$,$,$,$,$);
#5=IFCRELCONNECTSPORTTOELEMENT('r5',$,$,$,#3,#2);
#6=IFCRELCONNECTSPORTTOELEMENT('r6',$,$,$,#4,#2);
#10=IFCSYSTEM('warm',$,'Warm',$,$);
#11=IFCRELASSIGNSTOGROUP('r11',$,$,$,(#1,#2,#3),$,#10);
#12=IFCSYSTEM('gas',$,'Gas',$,$);
#13=IFCRELASSIGNSTOGROUP('r13',$,$,$,(#4),$,#12);
#14=IFCSYSTEM('all',$,'Services',$,$);
#15=IFCRELASSIGNSTOGROUP('r15',$,$,$,(#10),$,#14);
#16=IFCBUILDING('house',$,'House',$,$,$,$,$,.ELEMENT.,$,$,$);
#17=IFCRELSERVICESBUILDINGS('r17',$,$,$,#10,(#16));
#18=IFCRELCONTAINEDINSPATIALSTRUCTURE('r18',$,$,$,(#1,#10),#16);
EOF
}

@test "a missing system is made once, and an existing one is joined" {
    run -0 ifcsift set 'Tag=/H-0[12]/' system=Return plant.ifc -o out.ifc
    assert_output_contains "(records: 2 new, 0 dropped); made the system Return"
    assert_equal "$(cell 'Tag=/H-0[123]/' system)" $'Return\nReturn\nHeating'
    assert_equal "$(cell 'IfcSystem, Name=Return' class)" IfcDistributionSystem
    ifcsift set Tag=H-03 system=Return -i out.ifc
    assert_equal "$(grep -c IFCRELASSIGNSTOGROUP out.ifc)" $(($(grep -c IFCRELASSIGNSTOGROUP plant.ifc) + 1))
}

@test "a port follows its element only out of the element's systems" {
    network
    ifcsift set Name=Boiler system=Steam m.ifc -o out.ifc
    assert_equal "$(cell IfcProduct,!IfcBuilding Name,system)" $'Pipe,Warm\nBoiler,Steam\nWater,Steam\nFuel,Gas'
    ifcsift set Name=Boiler system=NULL m.ifc -o out.ifc
    assert_equal "$(cell IfcProduct,!IfcBuilding Name,system)" $'Pipe,Warm\nBoiler,\nWater,\nFuel,'
}

@test "a port that is assigned itself does not follow" {
    network
    printf '%s\n' GlobalId,system boiler,Steam p3,Gas | ifcsift set --from - m.ifc -o out.ifc
    assert_equal "$(cell IfcPort system)" $'Gas\nGas'
    printf '%s\n' GlobalId,system boiler,Steam p3,Warm >t.csv
    ifcsift set --from t.csv m.ifc -o out.ifc
    assert_equal "$(cell IfcPort system)" $'Warm\nGas'
    ifcsift set --from t.csv out.ifc | cmp - out.ifc
}

@test "a record whose id is repeated cannot be related" {
    network
    sed -i 's/^#2=/#1=/' m.ifc
    run -2 ifcsift set Name=Boiler material=Iron m.ifc
    assert_output_contains "an earlier record has the same id"
}

@test "an empty system stays in IFC4, and goes in IFC2X3 with all that needs it" {
    network IFC4
    ifcsift set IfcElement system=Steam m.ifc -o out.ifc
    assert_equal "$(cell IfcSystem Name | xargs)" "Warm Gas Services Steam"
    refute_contains "$(cat out.ifc)" "'r11'"
    network IFC2X3
    run -0 ifcsift set IfcElement system=Steam m.ifc -o out.ifc
    assert_output_contains "2 systems are left empty and removed"
    assert_equal "$(cell IfcSystem Name | xargs)" "Gas Steam"
    assert_equal "$(grep -c "'r1[157]'" out.ifc)" 0
    assert_contains "$(grep r18 out.ifc)" "(#1),#16"
}

@test "a comma joins systems that exist, and is otherwise a part of the name" {
    ifcsift set Tag=H-01 'system=Heating, Power' plant.ifc -o out.ifc
    assert_equal "$(cell Tag=H-01 system.count)" 2
    ifcsift set Tag=H-01 'system=Heating, north' --log log.csv plant.ifc -o out.ifc
    assert_equal "$(cell Tag=H-01 system.count,system)" '1,"Heating, north"'
    ifcsift set --from log.csv plant.ifc | cmp - out.ifc
    ifcsift set Tag=H-01 'system="Heating", "north"' plant.ifc -o out.ifc
    assert_equal "$(cell Tag=H-01 system.count)" 2
}

@test "a name that two systems have needs a GlobalId, unless the element is in one of them" {
    ifcsift set 'IfcSystem, Name=Power' Name=Heating plant.ifc -o m.ifc
    ifcsift set Tag=H-01 system=Heating m.ifc | cmp - m.ifc
    run -2 ifcsift set IfcFan system=Heating m.ifc -o out.ifc
    assert_output_contains "is ambiguous"
    ifcsift set IfcFan system=24ZfPMVMj8rKmBKm5xrX8y m.ifc -o out.ifc
    assert_equal "$(cell IfcFan system.GlobalId)" 24ZfPMVMj8rKmBKm5xrX8y
}

@test "NULL of an inherited material moves the element to a copy of its type" {
    ifcsift set Tag=H-01 material=NULL plant.ifc -o out.ifc
    assert_equal "$(cell 'Tag=/H-0[12]/' type,material)" $'Steel pipe DN50,\nSteel pipe DN50,Steel'
}

@test "a classification replaces only those of its system" {
    ifcsift set Tag=H-01 classification=Cost:420 'classification=Plant codes:M.20' plant.ifc -o out.ifc
    assert_equal "$(cell Tag=H-01 classification)" '"Heating plant, Cost:420"'
    ifcsift set Tag=H-01 'classification=Cost:{Tag}' -i out.ifc
    assert_equal "$(cell Tag=H-01 classification.Identification)" '"M.20, H-01"'
    ifcsift set Tag=H-01 'classification=Plant codes:NULL' -i out.ifc
    assert_equal "$(cell Tag=H-01 classification)" Cost:H-01
}

@test "a part goes with its whole, and alone is taken out of it" {
    run -0 ifcsift set 'IfcElementAssembly + IfcFan' 'container=Plant room' plant.ifc -o out.ifc
    assert_equal "$(cell IfcFan container,parent.Tag)" "Plant room,AHU-1"
    run -0 ifcsift set IfcFan 'container=Plant room' plant.ifc -o out.ifc
    assert_output_contains "is taken out of the whole"
    assert_equal "$(cell IfcFan parent)" "Plant room"
}

@test "a table that moves an assembly can be applied twice" {
    ifcsift table 'IfcElementAssembly + IfcFan' -c GlobalId,Tag,container plant.ifc |
        sed 's/AHU-1,.*/AHU-1,Plant room/' >t.csv
    ifcsift set --from t.csv plant.ifc -o out.ifc
    assert_equal "$(cell IfcFan container)" "Plant room"
    ifcsift set --from t.csv out.ifc | cmp - out.ifc
}

@test "inheritors follow their type's row, and the change list can be applied twice" {
    ifcsift table 'IfcPipeSegmentType + IfcPipeSegment' -c GlobalId,class,material plant.ifc |
        sed 's/IfcPipeSegmentType,.*/IfcPipeSegmentType,Copper/' >t.csv
    ifcsift set --from t.csv --log changes.csv plant.ifc -o out.ifc
    assert_equal "$(cell Tag=H-01 material)" Copper
    ifcsift set --from changes.csv out.ifc | cmp - out.ifc
}

@test "what cannot be assigned is an error, and nothing is written" {
    refused() {
        run -2 ifcsift set "$1" "$2" m.ifc -o out.ifc
        assert_output_contains "$3"
        [[ ! -e out.ifc ]]
    }
    ifcsift set 'IfcSpace + IfcBuilding' Name=Twin plant.ifc -o m.ifc
    refused pipes 'container=Level 3' "did you mean Level"
    refused IfcFan container=Twin "is ambiguous"
    refused IfcPort 'container=Level 2' "select that element too"
    refused IfcSpace 'container=Level 2' "only elements, grids and annotations"
    refused pipes system= "takes a name"
    refused pipes system=0fp4wsPpkPUOwL7fOelJFp "none has that GlobalId"
    refused IfcTypeObject system=Heating "only elements, ports and other products"
    refused IfcSpace material=Air "IFC4 allows no material"
    refused pipes "material=$(printf %0256d 1)" "255"
    refused pipes classification=M.10 "takes SYSTEM:CODE"
    refused pipes system.Name=A "write system=NAME"
}

@test "a standard wall keeps its layers unless its class changes" {
    model >m.ifc <<<'#1=IFCWALLSTANDARDCASE('"'w'"',$,$,$,$,$,$,$,$);'
    run -2 ifcsift set IfcWall material=Brick m.ifc
    assert_output_contains "set class=IfcWall too"
    ifcsift set IfcWall material=Brick class=IfcWall m.ifc -o out.ifc
    assert_equal "$(cell IfcWall class,material)" IfcWall,Brick
}

@test "columns assign, in any letter case, and a name's column says which to use" {
    printf '%s\n' GlobalId,System,Material,classification,container,system.Name \
        '1IyAjC4UyIu80Gwxr$9_fV,"Heating, Spare",Copper,Heating plant,Level 2,Other' >t.csv
    run -0 ifcsift set --from t.csv plant.ifc -o out.ifc
    assert_output_contains "use a column headed system"
    assert_equal "$(cell Tag=H-01 system,material,classification,container)" \
        '"Heating, Spare",Copper,Heating plant,Level 2'
}

@test "a change list is refused by a model that has neither value" {
    ifcsift set Tag=H-01 system=Power --dry-run plant.ifc >list.csv
    assert_contains "$(cat list.csv)" ",system,Heating,Power,system=Power"
    ifcsift set Tag=H-01 system=Other plant.ifc -o m.ifc
    run -2 ifcsift set --from list.csv m.ifc
    assert_output_contains "neither the row's old value nor its new one"
}

@test "a relationship with a reference after its list is refused, and not dropped" {
    for end in '(#1,#2)#1,$,#3)' '(#1,#2),$,#3)X(#1)'; do
        model IFC4 >m.ifc <<EOF
#1=IFCPUMP('g1',\$,\$,\$,\$,\$,\$,\$,\$);
#2=IFCVALVE('g2',\$,\$,\$,\$,\$,\$,\$,\$);
#3=IFCDISTRIBUTIONSYSTEM('g3',\$,'S',\$,\$,\$,\$);
#4=IFCRELASSIGNSTOGROUP('g4',\$,\$,\$,$end;
EOF
        run -2 --separate-stderr ifcsift set IfcPump system=NULL m.ifc -o out.ifc
        assert_stderr_contains "m.ifc:$(grep -n '^#4=' m.ifc | cut -d: -f1): this record has a reference after"
        [ ! -e out.ifc ]
    done
}
