#!/usr/bin/env bats
# set with assignments. Tables are in set_from.bats.

load helpers

# cell QUERY PATH FILE: the column, without its heading.
cell() {
    ifcsift table -q "$1" -c "$2" --format tsv --raw "$3" | tail -n +2
}

# changed FILE: the lines of out.ifc that FILE lacks, with new GlobalIds left out.
changed() {
    grep -vxFf "$1" out.ifc | sed -E "s/\('[0-9A-Za-z_\$]{22}',/(G,/"
}

# refuses MESSAGE ARGUMENTS...: exit 2, and no model.
refuses() {
    run -2 ifcsift set "${@:2}" -o out.ifc
    assert_output_contains "$1"
    [[ ! -e out.ifc ]]
}

# Three pipes. The first two share a set, and its property Size is in the third's set too.
three_pipes() {
    model <<'END' >m.ifc
#1=IFCPIPESEGMENT('0000000000000000000p01',$,'a',$,$,$,$,$,$);
#2=IFCPIPESEGMENT('0000000000000000000p02',$,'b',$,$,$,$,$,$);
#3=IFCPIPESEGMENT('0000000000000000000p03',$,'c',$,$,$,$,$,$);
#4=IFCPROPERTYSINGLEVALUE('Size',$,IFCINTEGER(1),$);
#5=IFCPROPERTYSINGLEVALUE('Note',$,IFCTEXT('n'),$);
#6=IFCPROPERTYSET('0000000000000000000s01',$,'S',$,(#4, #5));
#7=IFCPROPERTYSET('0000000000000000000s02',$,'S',$,(#4));
#8=IFCRELDEFINESBYPROPERTIES('0000000000000000000r01',$,$,$,(#1,#2),#6);
#9=IFCRELDEFINESBYPROPERTIES('0000000000000000000r02',$,$,$,(#3),#7);
END
}

@test "replaces one value, and keeps the record's layout and the line ends" {
    model <<<"#1 = IfcPipeSegment( '0000000000000000000p01', \$, /* n */ 'a' , \$,\$,\$,\$,'T',\$ );" |
        sed 's/$/\r/' >m.ifc
    run -0 ifcsift set pipes "Name=it's é\\" Tag=NULL S.P=1 m.ifc -o out.ifc
    assert_contains "$(cat out.ifc)" "/* n */ 'it''s \\X2\\00E9\\X0\\\\\\' , \$,\$,\$,\$,\$,\$ );"
    assert_equal "$(grep -c $'\r$' out.ifc)" 13
}

@test "a value that is there already changes no byte" {
    ifcsift set Tag=H-01 Tag=H-01 PredefinedType=rigidsegment Description=NULL No.Such=NULL \
        Pset_PipeSegmentTypeCommon.NominalDiameter=0.05m class=IfcPipeSegment plant.ifc | cmp - plant.ifc
}

@test "no match writes the model unchanged, with status 1" {
    run -1 ifcsift set Tag=none Name=x plant.ifc -o out.ifc
    cmp out.ifc plant.ifc
}

@test "templates read the model as it was" {
    ifcsift set Tag=H-01 'Name={Tag}' 'Tag={{{system.Name}}} {Name}' 'Description={}NULL' \
        'ObjectType={No.Such}' plant.ifc -o out.ifc
    run -0 changed plant.ifc
    assert_output "#257=IFCPIPESEGMENT(G,#5,'H-01','NULL',\$,#256,#253,'{Heating} Steel pipe DN50',\$);"
}

@test "a bad value names the element, the path and what is allowed" {
    refuses "#286 IfcPipeFitting 0kq1smH5J_clIKD2kvbVLc: PredefinedType takes BEND, CONNECTOR," \
        fittings PredefinedType=BNED plant.ifc
    assert_output_contains "did you mean BEND?"
    refuses "at most 255 characters, not 256" pipes "Name=$(printf 'é%.0s' {1..256})" plant.ifc
    refuses "takes a whole number, not '1.5'" '#272' Plant_Maintenance.IntervalMonths=1.5 plant.ifc
    refuses "takes TRUE or FALSE" IfcWall Pset_WallCommon.IsExternal=UNKNOWN plant.ifc
    refuses "above 0" Tag=H-01 Pset_PipeSegmentTypeCommon.InnerDiameter=0 plant.ifc
    refuses "a unit that converts to m," Tag=H-01 Qto_PipeSegmentBaseQuantities.Length=2kg plant.ifc
    refuses "from 0 up" Tag=H-01 Qto_PipeSegmentBaseQuantities.Length=-1 plant.ifc
    refuses "takes NEW, " Tag=H-01 Pset_PipeSegmentTypeCommon.Status=old plant.ifc
    refuses "lower bound first" Tag=H-01 'Pset_PipeSegmentTypeCommon.TemperatureRange=9, 1' plant.ifc
    refuses "cannot be NULL" IfcPipeSegmentType PredefinedType=NULL plant.ifc
    refuses "cannot be NULL" IfcPipeSegmentType Name=NULL plant.ifc
    refuses "refers to another record" pipes Representation=NULL plant.ifc
    refuses "has no LongName" pipes LongName=x plant.ifc
    refuses "given twice" pipes Tag=a Tag=b plant.ifc
}

@test "a bad assignment is refused before the model is read" {
    refuses "did you mean Name?" pipes name=x missing.ifc
    refuses "type.Name cannot be set" pipes type.Name=x missing.ifc
    refuses "write {{ for the brace" pipes 'Name={Tag' missing.ifc
    refuses "PATH=VALUE" pipes missing.ifc
}

@test "GlobalIds stay valid and unique" {
    refuses "22 of the characters" Tag=H-01 GlobalId=4000000000000000000000 plant.ifc
    refuses "must be unique" pipes GlobalId=0000000000000000000000 plant.ifc
    refuses "#314 has" Tag=H-01 GlobalId=3lxsXXzhOMIjU6q1xZZcfl plant.ifc
    ifcsift set Tag=H-01 GlobalId=0000000000000000000000 plant.ifc -o out.ifc
    assert_equal "$(cell 0000000000000000000000 Tag out.ifc)" H-01
}

@test "a record with the wrong number of attributes is not edited" {
    model <<<"#1=IFCPIPESEGMENT('0000000000000000000p01',\$,'a',\$,\$,\$,\$,\$);" >m.ifc
    refuses "has 8 attributes, not 9" pipes Name=b m.ifc
}

@test "a new property has the standard's type, or else its value's" {
    three_pipes
    ifcsift set '#1' N.A=007 N.B=7 N.C=7.5 N.D=true 'N.E={}7' Qto_Mine.SideArea=2 \
        Pset_PipeSegmentTypeCommon.InnerDiameter=20mm Pset_PipeSegmentTypeCommon.Status=new \
        Qto_PipeSegmentBaseQuantities.NetWeight=3 m.ifc -o out.ifc
    run -0 changed m.ifc
    for part in "IFCLABEL('007')" "IFCINTEGER(7)" "IFCREAL(7.5)" "IFCBOOLEAN(.T.)" "IFCLABEL('7')" \
        "IFCQUANTITYAREA('SideArea',\$,\$,2.,\$)" "IFCPOSITIVELENGTHMEASURE(0.02)" \
        "IFCPROPERTYENUMERATEDVALUE('Status',\$,(IFCLABEL('NEW')),\$)" \
        "IFCQUANTITYWEIGHT('NetWeight'" "IFCELEMENTQUANTITY(G,\$,'Qto_Mine'"; do
        assert_output_contains "$part"
    done
}

@test "lists, bounds and a property's own unit" {
    ifcsift set '#129' 'Plant_Maintenance.Tasks=Oil, Paint, Test' "then" \
        set '#143' Plant_Duty.Head=7500mm "then" \
        set '#75' 'Pset_PipeSegmentTypeCommon.TemperatureRange=5, 90, 60' plant.ifc -o out.ifc
    run -0 changed plant.ifc
    assert_output_contains "(IFCLABEL('Oil'),IFCLABEL('Paint'),IFCLABEL('Test'))"
    assert_output_contains "IFCLENGTHMEASURE(7.5),#135"
    assert_output_contains "MEASURE(90.),IFCTHERMODYNAMICTEMPERATUREMEASURE(5.),\$,IFCTHERMODYNAMICTEMPERATUREMEASURE(60.))"
}

@test "a shared set is copied" {
    three_pipes
    ifcsift set '#1' S.Note=x m.ifc -o out.ifc
    run -0 changed m.ifc
    assert_output <<'END'
#8=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#2),#6);
#10=IFCPROPERTYSINGLEVALUE('Note',$,IFCTEXT('x'),$);
#11=IFCPROPERTYSET(G,$,'S',$,(#4, #10));
#12=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#11);
END
}

@test "a set that only the matches have is edited in place, but not its shared property" {
    three_pipes
    ifcsift set '#1 + #2' S.Note=x S.Size=2 m.ifc -o out.ifc
    run -0 changed m.ifc
    assert_output <<'END'
#5=IFCPROPERTYSINGLEVALUE('Note',$,IFCTEXT('x'),$);
#6=IFCPROPERTYSET(G,$,'S',$,(#10, #5));
#10=IFCPROPERTYSINGLEVALUE('Size',$,IFCINTEGER(2),$);
END
}

@test "elements that share a set, but get different values, get a set each" {
    three_pipes
    ifcsift set pipes 'S.Note={Name}' m.ifc -o out.ifc
    assert_equal "$(cell pipes S.Note out.ifc | xargs)" "a b c"
    assert_equal "$(grep -c 'IFCPROPERTYSET(' out.ifc)" 3
    refute_contains "$(cat out.ifc)" "IFCTEXT('n')"
}

@test "elements with the same new values share one set" {
    ifcsift set flow 'Handover.System={system.Name}' Handover.Done=FALSE plant.ifc -o out.ifc
    assert_equal "$(grep -c "'Handover'" out.ifc)" "$(cell flow system.Name plant.ifc | sort -u | wc -l)"
}

@test "unsetting leaves no empty set and no orphan" {
    three_pipes
    ifcsift set pipes S.Size=NULL m.ifc -o out.ifc
    assert_equal "$(records out.ifc | cut -d= -f1 | xargs)" "#1 #2 #3 #5 #6 #8"
    assert_contains "$(cat out.ifc)" "'S',\$,(#5));"
}

@test "a relationship that assigns several sets keeps assigning the others" {
    three_pipes
    sed -i "s/,(#1,#2),#6)/,(#1,#2),IFCPROPERTYSETDEFINITIONSET((#6,#7)))/; /^#7=/s/'S'/'T'/" m.ifc
    ifcsift set '#1' S.Note=x m.ifc -o out.ifc
    assert_equal "$(cell pipes S.Note,T.Size out.ifc | xargs)" "x 1 n 1 1"
}

@test "an inherited property changes for the matches only" {
    local path=Pset_PipeSegmentTypeCommon
    ifcsift set Tag=H-01 $path.InnerDiameter=52 "then" set Tag=H-02 $path.InnerDiameter=NULL \
        plant.ifc -o out.ifc
    run -0 cell 'Tag=/H-0[124]/' Tag,$path.InnerDiameter,$path.OuterDiameter out.ifc
    assert_output $'H-01\t52\t60.3' $'H-02\t\t60.3' $'H-04\t53.1\t60.3'
    assert_equal "$(cell '#75' $path.InnerDiameter out.ifc)" 53.1
}

@test "PredefinedType goes to the type that decides it" {
    ifcsift set '#298' PredefinedType=sumppump plant.ifc -o out.ifc
    run -0 changed plant.ifc
    assert_output "#143=IFCPUMPTYPE(G,#5,'Circulator 50-65',\$,\$,(#141,#142),(#140),\$,\$,.SUMPPUMP.);"
}

@test "a shared type is copied, with its sets, material and shape" {
    local kept='type.Name,material.Name,type.RepresentationMaps.count,/.*/.NominalDiameter'
    for file in plant.ifc plant-2x3.ifc; do
        ifcsift set 'Tag=/H-0[12]/' PredefinedType=GUTTER $file -o out.ifc
        assert_equal "$(cell 'Tag=/H-0[124]/' type.id out.ifc | uniq -c | awk '{print $1}' | xargs)" "2 1"
        assert_equal "$(cell Tag=H-04 predefined_type out.ifc)" RIGIDSEGMENT
        assert_equal "$(cell pipes "$kept" out.ifc)" "$(cell pipes "$kept" $file)"
        ifcsift check --only schema out.ifc
    done
}

@test "a copied type has ports of its own" {
    sed 's/,(#298),#143)/,(#298,#236),#143)/; /^#801=/d' plant.ifc >m.ifc
    ifcsift set '#298' PredefinedType=SUMPPUMP m.ifc -o out.ifc
    assert_equal "$(cell IfcPumpType ports.count out.ifc | xargs)" "2 2"
    ifcsift check --only schema out.ifc
}

@test "warns of a new gap, unless a label comes too" {
    run -0 ifcsift set Tag=H-01 PredefinedType=USERDEFINED plant.ifc -o out.ifc
    assert_output_contains "now has a type with a gap"
    run -0 ifcsift set Tag=H-01 PredefinedType=USERDEFINED ObjectType=Riser plant.ifc -o out.ifc
    refute_output_contains warning
    assert_equal "$(cell Tag=H-01 type.ElementType out.ifc)" Riser
    run -0 ifcsift set '#119' ElementType=NULL plant.ifc -o out.ifc
    assert_output_contains "#119 IfcPipeFittingType 1tR7c348FoYRUW7Clst3m2 now has a gap"
}

@test "warns when OJT001 breaks" {
    run -0 ifcsift set '#104' PredefinedType=NOTDEFINED "then" set Tag=F-2 PredefinedType=JUNCTION \
        "then" set '#104' PredefinedType=JUNCTION plant.ifc -o out.ifc
    assert_equal "$(grep -c OJT001 <<<"$output")" 1
    assert_output_contains "#330 IfcPipeFitting 2kCsPRDVRq319ZbQuCPvzM now breaks OJT001"
}

@test "a new class keeps the attributes that it has, and changes the type to match" {
    model <<<"#1=IFCFLOWSEGMENT('0000000000000000000p01',\$,'a',\$,\$,\$,\$,'T');" >m.ifc
    ifcsift set segments PredefinedType=GUTTER class=ifcpipesegment m.ifc -o out.ifc
    assert_equal "$(changed m.ifc)" "#1=IFCPIPESEGMENT(G,\$,'a',\$,\$,\$,\$,'T',.GUTTER.);"
    ifcsift set Tag=H-01 class=IfcDuctSegment plant.ifc -o out.ifc
    run -0 cell 'Tag=/H-0[12]/' type.class,predefined_type out.ifc
    assert_output $'IfcDuctSegmentType\tRIGIDSEGMENT' $'IfcPipeSegmentType\tRIGIDSEGMENT'
}

@test "in IFC2X3 a class is set through the type, which is created if need be" {
    sed '/IFCRELDEFINESBYTYPE/d' plant-2x3.ifc >m.ifc
    refuses "class=IfcPipeSegment or the like" Tag=H-01 PredefinedType=GUTTER m.ifc
    ifcsift set 'Tag=/H-0[12]/' class=IfcPipeSegment PredefinedType=GUTTER m.ifc -o out.ifc
    assert_equal "$(cell IfcPipeSegment class,predefined_type out.ifc | uniq -c | xargs)" "2 IfcFlowSegment GUTTER"
    ifcsift check --only schema out.ifc
}

@test "a class that would break the model is refused" {
    refuses "did you mean IfcPipeSegment?" pipes class=IfcPipeSegmnt plant.ifc
    refuses "not abstract" pipes class=IfcElement plant.ifc
    refuses "a kind of IfcElement" pipes class=IfcPipeSegmentType plant.ifc
    refuses "needs an IfcRelVoidsElement" pipes class=IfcOpeningElement plant.ifc
    refuses "IfcRelCoversBldgElements refers to it" IfcCovering class=IfcSlab plant.ifc
}

@test "a new record does not take an id that a dangling reference uses" {
    three_pipes
    sed -i "s/^#3=.*/#3=IFCPIPESEGMENT('0000000000000000000p03',\$,'#11',\$,\$,#10,#12,\$,\$);/" m.ifc
    ifcsift set '#2' N.P=1 m.ifc -o out.ifc
    assert_equal "$(changed m.ifc | cut -d= -f1 | xargs)" "#11 #13 #14"
}

@test "a dangling id is skipped whatever its digits" {
    local last next
    for last in 48200 48299 99998 99999 123456788; do
        next=$((last + 1))
        three_pipes
        sed -i "s/^#3=/#$last=IFCPOLYLINE((#$next,#$((next + 1))));\n&/" m.ifc
        ifcsift set '#2' N.P=1 m.ifc -o out.ifc
        assert_equal "$(changed m.ifc | cut -d= -f1 | head -1)" "#$((next + 2))"
    done
}

@test "GlobalIds repeat from run to run, but not within a file" {
    ifcsift set pipes A.P=1 -j 1 plant.ifc -o once.ifc
    ifcsift set pipes A.P=1 -j 4 plant.ifc | cmp - once.ifc
    ifcsift set pipes A.P=1 "then" set Tag=H-01 A.P=2 "then" set Tag=H-02 A.P=2 \
        once.ifc | ifcsift check --only schema
}

@test "a chain equals its pipe" {
    local edit=(set 'Tag=/[HF]-0?[14]/' 'A.P={Tag}' Pset_PipeSegmentOccurrence.InteriorRoughnessCoefficient=1
        PredefinedType=NOTDEFINED Qto_PipeSegmentBaseQuantities.Length=NULL)
    local undo=(set pipes A.P=NULL B.Q=1) cut=(extract 'A.P=H-01 + Tag=H-02')
    for file in plant.ifc plant-2x3.ifc; do
        for pair in edit,undo edit,cut cut,undo; do
            local -n first=${pair%,*} second=${pair#*,}
            ifcsift "${first[@]}" $file | ifcsift "${second[@]}" >piped.ifc
            ifcsift "${first[@]}" "then" "${second[@]}" $file | cmp - piped.ifc
        done
        ifcsift "${edit[@]}" $file | ifcsift "${cut[@]}" | ifcsift "${undo[@]}" >piped.ifc
        ifcsift "${edit[@]}" "then" "${cut[@]}" "then" "${undo[@]}" $file | cmp - piped.ifc
    done
}

@test "--dry-run lists the changes, and --log does so beside a run" {
    run -0 ifcsift set -q Tag=H-01 Tag=-1 A.P=-1 Name=NULL --dry-run plant.ifc
    assert_output <<'END'
GlobalId,id,class,path,old,new,source
1IyAjC4UyIu80Gwxr$9_fV,257,IfcPipeSegment,Tag,H-01,'-1,Tag=-1
1IyAjC4UyIu80Gwxr$9_fV,257,IfcPipeSegment,A.P,NULL,-1,A.P=-1
1IyAjC4UyIu80Gwxr$9_fV,257,IfcPipeSegment,Name,Steel pipe DN50,NULL,Name=NULL
END
    ifcsift set Tag=H-01 Tag=-1 A.P=-1 Name=NULL --log log.csv -i plant.ifc
    assert_output "$(cat log.csv)"
    assert_equal "$(cell '#257' Tag plant.ifc)" -1
}

@test "an enumerated property takes the choices of its own enumeration, and no others" {
    model >valve.ifc <<'END'
#1=IFCVALVE('0000000000000000000001',$,'Stop',$,$,$,$,$,$);
#2=IFCPROPERTYENUMERATION('Sizes',(IFCINTEGER(15),IFCINTEGER(25)),$);
#3=IFCPROPERTYENUMERATEDVALUE('Size',$,(IFCINTEGER(15)),#2);
#4=IFCPROPERTYENUMERATION('States',(IFCLABEL('Open'),IFCLABEL('Shut')),$);
#5=IFCPROPERTYENUMERATEDVALUE('State',$,(IFCLABEL('Open')),#4);
#6=IFCPROPERTYSET('0000000000000000000006',$,'Site',$,(#3,#5));
#7=IFCRELDEFINESBYPROPERTIES('0000000000000000000007',$,$,$,(#1),#6);
END
    run -0 ifcsift set IfcValve Site.Size=25 Site.State=Shut valve.ifc
    assert_output_contains "#3=IFCPROPERTYENUMERATEDVALUE('Size',\$,(IFCINTEGER(25)),#2);"
    assert_output_contains "#5=IFCPROPERTYENUMERATEDVALUE('State',\$,(IFCLABEL('Shut')),#4);"
    run -2 ifcsift set IfcValve Site.Size=20 valve.ifc
    run -2 ifcsift set IfcValve Site.State=Ajar valve.ifc
}
