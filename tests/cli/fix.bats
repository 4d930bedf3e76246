#!/usr/bin/env bats
load helpers

# typed TYPE_NAME TYPE_LABEL TYPE_ITEM [NAME LABEL ITEM]...: a pipe type #1 and its occurrences.
typed() {
    local n=1 members=()
    {
        echo "#1=IFCPIPESEGMENTTYPE('g1',\$,$1,\$,\$,\$,\$,\$,$2,$3);"
        for (( ; $# > 3; )); do
            shift 3
            members+=("#$((++n))")
            echo "#$n=IFCPIPESEGMENT('g$n',\$,$1,\$,$2,\$,\$,\$,$3);"
        done
        ((n == 1)) || (IFS=, && echo "#99=IFCRELDEFINESBYTYPE('g99',\$,\$,\$,(${members[*]}),#1);")
    } | model >m.ifc
}

untyped() {
    model >m.ifc <<<"#2=IFCPIPESEGMENT('g2',\$,$1,\$,$2,\$,\$,\$,$3);"
}

# The changes, as id:path=new. A second run must make none.
changes() {
    ifcsift fix -q "$@" --log log.csv m.ifc -o once.ifc || (($? == 1))
    { ifcsift fix -q "$@" once.ifc || (($? == 1)); } | cmp - once.ifc
    tail -n +2 log.csv | awk -F, '{ printf "%s%s:%s=%s", (NR > 1 ? " " : ""), $2, $4, $6 }'
}

U=.USERDEFINED.

@test "a type takes the ObjectType that all its occurrences share" {
    typed "'Steel'" $ $U "'A'" "'RISER'" $ "'B'" "'\\X\\52ISER'" $
    assert_equal "$(changes)" "1:ElementType=RISER"
}

@test "a type takes its Name if its occurrences disagree, selected or not" {
    typed "'Steel'" "' '" $U "'A'" "'RISER'" $ "'B'" $ $
    assert_equal "$(changes)" "1:ElementType=Steel"
    assert_equal "$(changes -s Name=A)" "1:ElementType=Steel"
}

@test "an occurrence of a USERDEFINED type takes its label, and unsets its own PredefinedType" {
    typed "'Steel'" $ $U "'A'" "''" $U
    assert_equal "$(changes)" "1:ElementType=Steel 2:ObjectType=Steel 2:PredefinedType=NULL"
    assert_equal "$(changes --keep-userdefined)" "1:ElementType=Steel 2:ObjectType=Steel"
}

@test "an occurrence of a type with a standard value only unsets its PredefinedType" {
    typed "'Steel'" $ .GUTTER. "'A'" $ $U
    assert_equal "$(changes)" "2:PredefinedType=NULL"
    assert_equal "$(changes --keep-userdefined)" "2:ObjectType=Steel"
}

@test "an occurrence whose PredefinedType is mandatory takes its type's Name" {
    model IFC2X3 >m.ifc <<'EOF'
#1=IFCRAMPFLIGHTTYPE('g1',$,'Gentle',$,$,$,$,$,$,.STRAIGHT.);
#2=IFCFOOTING('g2',$,'F',$,$,$,$,$,.USERDEFINED.);
#3=IFCRELDEFINESBYTYPE('g3',$,$,$,(#2),#1);
EOF
    assert_equal "$(changes)" "2:ObjectType=Gentle"
}

@test "any other occurrence takes its type's Name, or its own without the element number" {
    typed "'Steel'" $ .NOTDEFINED. "'A'" $ $U
    assert_equal "$(changes)" "2:ObjectType=Steel"
    untyped "'Pipe Types:Steel:123456'" $ $U
    assert_equal "$(changes)" "2:ObjectType=Pipe Types:Steel"
    untyped "'DN 25'" $ $U
    assert_equal "$(changes)" "2:ObjectType=DN 25"
    untyped "'Rohr\\X2\\00E4003A0031\\X0\\'" $ $U
    assert_equal "$(changes)" "2:ObjectType=Rohrä"
}

@test "with no label to be found, --label or else NOTDEFINED closes the gap" {
    untyped "':42'" $ $U
    assert_equal "$(changes)" "2:PredefinedType=NOTDEFINED"
    assert_equal "$(changes --label "Rör's")" "2:ObjectType=Rör's"
    assert_contains "$(cat once.ifc)" "'R\\X2\\00F6\\X0\\r''s'"
    run -1 ifcsift fix --keep-userdefined m.ifc -o out.ifc
    assert_output_contains "m.ifc:8: #2 IfcPipeSegment: no label found"
    cmp m.ifc out.ifc
}

@test "a type is filled from occurrences that were only just filled themselves" {
    typed $ $ $U "'Riser:1'" $ $U "'Riser:2'" $ $U
    assert_equal "$(changes --keep-userdefined)" \
        "2:ObjectType=Riser 3:ObjectType=Riser 1:ElementType=Riser"
}

@test "--from names sources to try first" {
    model >m.ifc <<<"#2=IFCPIPESEGMENT('g2',\$,'Name',' ',\$,\$,\$,'Tag',.USERDEFINED.);"
    assert_equal "$(changes --from Description,Tag)" "2:ObjectType=Tag"
    assert_equal "$(changes --from Description)" "2:ObjectType=Name"
}

@test "--promote turns a label into the standard value that it matches" {
    typed "'Rigid segment'" $ $U "'A'" $ $U "'B'" "'rigid-segment'" $U
    assert_equal "$(changes --promote)" \
        "1:PredefinedType=RIGIDSEGMENT 2:PredefinedType=NULL 3:PredefinedType=NULL"
    untyped "'A'" "'Gutter'" $U
    assert_equal "$(changes --promote)" "2:PredefinedType=GUTTER"
    untyped "'A'" "'NotDefined'" $U
    assert_equal "$(changes --promote)" ""
}

@test "--conflicts unsets a value that repeats the type's, and no other" {
    typed "'T'" $ .GUTTER. "'A'" $ .GUTTER. "'B'" $ .SPOOL.
    assert_equal "$(changes)" ""
    assert_equal "$(changes --conflicts)" "2:PredefinedType=NULL"
}

@test "systems, ports and process types have gaps too, and -s covers only the matches' own" {
    model >m.ifc <<'EOF'
#1=IFCVALVE('g1',$,'V',$,$,$,$,$,$);
#2=IfcDistributionPort('g2',$,'In',$,$,$,$,.SINK.,.userdefined.,$);
#3=IFCDISTRIBUTIONSYSTEM('g3',$,'Glycol',$,$,$,.USERDEFINED.);
#4=IFCTASKTYPE('g4',$,'Flush',$,$,$,$,$,$,.USERDEFINED.,$);
#5=IFCRELNESTS('g5',$,$,$,#1,(#2));
#6=IFCRELASSIGNSTOGROUP('g6',$,$,$,(#1),$,#3);
EOF
    assert_equal "$(changes)" "4:ProcessType=Flush 2:ObjectType=In 3:ObjectType=Glycol"
    assert_equal "$(changes -s IfcValve)" "2:ObjectType=In 3:ObjectType=Glycol"
}

@test "a record with the wrong number of attributes is reported, not edited" {
    model >m.ifc <<<"#1=IFCPIPESEGMENTTYPE('g1',\$,'T',\$,\$,\$,\$,\$,.USERDEFINED.);"
    run -1 ifcsift fix m.ifc -o out.ifc
    assert_output_contains "m.ifc:8: #1 IfcPipeSegmentType has 9 attributes, not 10"
    cmp m.ifc out.ifc
}

@test "an edit replaces one value, and copies a label with its escapes" {
    printf '%s\r\n' "#2 = IfcPipeSegment ( 'g2' , \$ , 'K\\S\\xb' ,\$, /* here */ \$ ," \
        "\$,\$,\$, .USERDEFINED. ) ; /* after */" | model >m.ifc
    ifcsift fix m.ifc | cmp - <(sed "s|here \*/ \\$|here */ 'K\\\\S\\\\xb'|" m.ifc)
}

@test "--dry-run writes the change list, and touches no file" {
    typed "'=1+2, \"x\"'" $ $U
    cp m.ifc before.ifc
    run -0 --separate-stderr ifcsift fix --dry-run -i m.ifc
    assert_output GlobalId,id,class,path,old,new,source \
        "g1,1,IfcPipeSegmentType,ElementType,NULL,\"'=1+2, \"\"x\"\"\",Name"
    cmp m.ifc before.ifc
}

@test "fix refuses options that contradict each other, and a file that is not IFC" {
    run -2 ifcsift fix --promote --keep-userdefined plant.ifc
    run -2 ifcsift fix --label " " plant.ifc
    run -2 ifcsift fix --log plant.ifc plant.ifc -o out.ifc
    assert_output_contains "plant.ifc is an input"
    model AUTOMOTIVE_DESIGN </dev/null >m.stp
    run -2 ifcsift fix m.stp
    assert_output_contains "fix needs IFC"
}

@test "a change list under the name of another format gets a warning" {
    run -0 ifcsift fix plant.ifc -o new.ifc --log changes.xlsx
    assert_output_contains "changes.xlsx will not be xlsx: a change list is CSV"
    run -0 ifcsift fix --dry-run plant.ifc -o changes.csv
    assert_output "fix: would close 7 gaps (2 on types, 5 on occurrences)"
}
