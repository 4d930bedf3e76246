#!/usr/bin/env bats
# set --from: tables and change lists, back from a spreadsheet.

load helpers

# shellcheck disable=SC2016  # The dollar is a part of the GlobalId.
H1='1IyAjC4UyIu80Gwxr$9_fV' H2=3lxsXXzhOMIjU6q1xZZcfl
LENGTH=Qto_PipeSegmentBaseQuantities.Length

# apply STATUS [OPTIONS]: t.csv to plant.ifc, giving out.ifc.
apply() {
    rm -f out.ifc
    run "-$1" ifcsift set --from t.csv "${@:2}" plant.ifc -o out.ifc
}

# gives ASSIGNMENTS...: out.ifc is what these make of the pipe H-01.
gives() {
    ifcsift set -q "$H1" "$@" plant.ifc | cmp - out.ifc
}

table() {
    printf '%s\n' "$@" >t.csv
}

@test "an unedited table changes nothing, and warns of nothing" {
    ifcsift set Tag=H-01 'Name==1+1' "Description='=x" 'Tag={}NULL' 'A.B= two
lines' -i plant.ifc
    for options in --si --excel --raw --format=tsv; do
        ifcsift table 'IfcProduct + IfcTypeObject' --all-properties $options plant.ifc >t.csv
        apply 0
        refute_output_contains warning
        cmp out.ifc plant.ifc
    done
}

@test "an empty cell changes nothing, NULL unsets, and a formula guard is removed" {
    table GlobalId,Name,Tag,Description,ObjectType "$H1,,NULL,'=A1,'NULL"
    apply 0
    gives Tag=NULL Description==A1 'ObjectType={}NULL'
}

@test "reads any separator, encoding and letter case" {
    table "Pipes;;" "" "GLOBALID;name;${LENGTH,,};TYPE.NAME" ";;" "$H1;\"Glüh;" "rohr\";1.250,5;Steel pipe DN50"
    mv t.csv utf8.csv
    for encoding in UTF-8 UTF-16 WINDOWS-1252; do
        for separator in ';' $'\t'; do
            sed "s/;/$separator/g; s/Glüh./Glüh;/; /Glüh/!s/\$/\r/" utf8.csv | iconv -t $encoding >t.csv
            apply 0
            refute_output_contains ignored
            gives $'Name=Glüh;\nrohr' $LENGTH=1250.5
        done
    done
    assert_output_contains "read as Windows-1252"
}

@test "a number that reads in two ways is refused until --decimal settles it" {
    table "GlobalId;$LENGTH" "$H1;1,250"
    apply 2
    assert_output_contains "t.csv:2: #257 IfcPipeSegment $H1: $LENGTH cannot tell whether '1,250'"
    apply 0 --decimal comma
    gives $LENGTH=1.25
}

@test "a column's unit is converted back" {
    table "GlobalId,$LENGTH [m],A.Gap [cm]" "$H1,0.75,2" "$H2,1,"
    apply 0
    assert_contains "$(cat out.ifc)" "#264=IFCQUANTITYLENGTH('Length',\$,\$,750.,\$)"
    assert_contains "$(cat out.ifc)" "'Gap',\$,IFCLENGTHMEASURE(20.)"
    assert_output_contains "changed 2 values on 1 object"
}

@test "a filled cell takes the type that its column has elsewhere" {
    table GlobalId,Plant_Duty.Head "$(ifcsift grep --guids '#298' plant.ifc),6.5" "$H1,3"
    apply 0
    assert_contains "$(cat out.ifc)" "'Head',\$,IFCLENGTHMEASURE(3.)"
}

@test "spreadsheet damage is reported, and applied only with --exact" {
    ifcsift set Tag=H-01 Tag=007 Name=1/2 $LENGTH=1234.56789 -i plant.ifc
    table "GlobalId,Tag,Name,$LENGTH" "$H1,7,2-Jan,1234.57"
    apply 0
    assert_output_contains "t.csv:2: in the column 'Tag', '007' became '7'; ignored"
    assert_equal "$(grep -c -e --exact <<<"$output")" 3
    cmp out.ifc plant.ifc
    apply 0 --exact
    gives Tag=7 Name=2-Jan $LENGTH=1234.57
}

@test "a column that cannot be set is named when it has changed" {
    table "GlobalId,type.Name,storey.Name,Remarks,To do..." "$H1,Copper,,mine,paint"
    apply 0
    assert_output_contains "'type.Name', 'Steel pipe DN50' became 'Copper'; ignored"
    assert_equal "$(grep -c "cannot be set" <<<"$output")" 3
    cmp out.ifc plant.ifc
}

@test "a heading that a code page garbled makes no new property" {
    ifcsift set Tag=H-01 Труба.Код=a Труба.Тип=b Труба.Класс=c -i plant.ifc
    table 'GlobalId,?????.???,?????.?????' "$H1,x,d"
    apply 0
    assert_output_contains "matches several properties"
    gives Труба.Класс=d
}

@test "predefined_type takes an item, or a label where it shows one" {
    table GlobalId,predefined_type "$H1,gutter"
    apply 0
    gives PredefinedType=GUTTER
    table GlobalId,predefined_type "$H1,Riser"
    apply 2
    table GlobalId,predefined_type 0kq1smH5J_clIKD2kvbVLc,Filter
    apply 0
    assert_contains "$(grep '^#119=' out.ifc)" "'Filter',.USERDEFINED."
}

@test "one bad row stops the whole import" {
    table "GlobalId,Name,$LENGTH" "$H1,fine,1" "$H2,x,long"
    apply 2
    assert_output_contains "t.csv:3: #314 IfcPipeSegment $H2: $LENGTH takes a number, not 'long'"
    [[ ! -e out.ifc ]]
}

@test "unknown and repeated GlobalIds are reported" {
    table GlobalId,Name,Tag 0000000000000000000000,x "$H1,a," "$H1,,b"
    apply 0
    assert_output_contains "t.csv:2: no record has the GlobalId 0000000000000000000000"
    assert_output_contains "t.csv:4: the GlobalId '$H1' is repeated from line 3"
    gives Name=a Tag=b
    table GlobalId,Name "$H1,a" "$H1,b"
    apply 2
    table GlobalId,Name 0000000000000000000000,x
    apply 1
}

@test "a GlobalId that two records have needs the id" {
    sed -i "s/$H2/$H1/" plant.ifc
    table GlobalId,Tag "$H1,H-02" "$H1,H-01"
    apply 0
    cmp out.ifc plant.ifc
    table GlobalId,Tag "$H1,x"
    apply 2
    assert_output_contains "add the column id"
    table GlobalId,id,Tag "$H1,314,x"
    apply 0
    ifcsift set '#314' Tag=x plant.ifc | cmp - out.ifc
}

@test "a change list does what its command would, once" {
    for file in plant.ifc plant-2x3.ifc plant-4x3.ifc; do
        for command in fix "fix --promote --conflicts" "set pipes PredefinedType=NOTDEFINED A.B={Tag}" \
            "set Tag=/H-0[12]/ class=IfcDuctSegment Name=NULL Qto_PipeSegmentBaseQuantities.Length=NULL"; do
            read -ra words <<<"$command"
            ifcsift "${words[@]}" --log list.csv $file -o wanted.ifc
            ifcsift set --from list.csv $file | cmp - wanted.ifc
            ifcsift set --from - wanted.ifc <list.csv -o again.ifc
            cmp again.ifc wanted.ifc
        done
    done
}

@test "a change list may be edited, but must match the model" {
    table GlobalId,id,class,path,old,new,source "$H1,257,IfcPipeSegment,Tag,H-01,mine,"
    apply 0
    gives Tag=mine
    table GlobalId,id,class,path,old,new,source "$H1,257,IfcPipeSegment,Tag,H-09,mine,"
    apply 2
    assert_output_contains "Tag is 'H-01', which is neither the row's old 'H-09' nor its new 'mine'"
}

@test "options that do not go together" {
    table GlobalId,Name
    run -2 ifcsift set --from t.csv Name=x plant.ifc
    run -2 ifcsift set --from - <t.csv
    run -2 ifcsift set --from t.csv --log t.csv plant.ifc
    run -2 ifcsift set pipes Name=x --exact plant.ifc
    assert_output_contains "--exact goes with --from"
}
