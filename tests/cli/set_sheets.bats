#!/usr/bin/env bats
# set on cells as spreadsheets leave them, on new properties, on lists, and on repeated properties.
# shellcheck disable=SC2030,SC2031  # Helpers read the output of their own `run`.

load helpers

A=1Alder0000000000000001 B=1Birch0000000000000002 C=1Cedar0000000000000003

setup() {
    enter_scratch
    model >m.ifc <<EOF
#1=IFCPROJECT('0Grove0000000000000000',\$,'Grove',\$,\$,\$,\$,\$,#2);
#2=IFCUNITASSIGNMENT((#3));
#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#4=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
#10=IFCPIPESEGMENT('$A',\$,'Tap; brass',\$,\$,\$,\$,'A',\$);
#11=IFCPIPESEGMENT('$B',\$,'007',\$,\$,\$,\$,'B',\$);
#12=IFCPIPESEGMENT('$C',\$,'Drain',\$,\$,\$,\$,'C',\$);
#20=IFCPROPERTYSET('2Set000000000000000020',\$,'Run',\$,(#21,#22,#23,#24,#25,#27));
#21=IFCPROPERTYSINGLEVALUE('Span',\$,IFCLENGTHMEASURE(375.),\$);
#22=IFCPROPERTYLISTVALUE('Serves',\$,(IFCLABEL('Yard, north'),IFCLABEL('Shed')),\$);
#23=IFCPROPERTYSINGLEVALUE('Bore',\$,\$,#4);
#24=IFCPROPERTYSINGLEVALUE('Fall',\$,\$,\$);
#25=IFCPROPERTYENUMERATEDVALUE('Coat',\$,(IFCLABEL('bare')),#26);
#26=IFCPROPERTYENUMERATION('Coats',(IFCLABEL('bare'),IFCLABEL('zinc, hot')),\$);
#27=IFCPROPERTYSINGLEVALUE('Laid',\$,IFCDATE('2024-03-15'),\$);
#29=IFCRELDEFINESBYPROPERTIES('3Rel000000000000000029',\$,\$,\$,(#10),#20);
#30=IFCPROPERTYSET('2Set000000000000000030',\$,'Run',\$,(#31,#32));
#31=IFCPROPERTYSINGLEVALUE('Span',\$,IFCLENGTHMEASURE(600.),\$);
#32=IFCPROPERTYLISTVALUE('Serves',\$,(IFCLABEL('Loft')),\$);
#39=IFCRELDEFINESBYPROPERTIES('3Rel000000000000000039',\$,\$,\$,(#11),#30);
EOF
}

# apply ROWS...: the table to m.ifc, giving out.ifc.
apply() {
    printf '%s\n' "$@" >t.csv
    run -0 ifcsift set --from t.csv m.ifc -o out.ifc
}

# values NAME: those of the properties of that name in out.ifc, sorted.
values() {
    sed -n "s/^#[0-9]*=IFCPROPERTY[A-Z]*VALUE('$1',[$],\(.*\),[^,]*);/\1/p" out.ifc | LC_ALL=C sort | paste -sd ' '
}

@test "a lost decimal point is no edit, whatever the separator and the other cells" {
    for s in ',' ';' $'\t'; do
        apply "GlobalId${s}Run.Span [m]" "$A${s}375" "$B${s}0.6"
        assert_output_contains "'0.375' became '375'; ignored"
        cmp out.ifc m.ifc
        # That shows a decimal comma, so 1,125 is not in doubt.
        apply "GlobalId${s}Run.Span [m]" "$A${s}375" "$B$s\"1,125\""
        assert_equal "$(values Span)" "IFCLENGTHMEASURE(1125.) IFCLENGTHMEASURE(375.)"
    done
    apply "GlobalId;Run.Span [m]" "$A;375 m" "$B;2,5 cm"
    assert_equal "$(values Span)" "IFCLENGTHMEASURE(25.) IFCLENGTHMEASURE(375000.)"
    printf '%s\n' "GlobalId;Run.Span [m]" "$A;375" "$B;1.250" >t.csv
    run -2 ifcsift set --from t.csv m.ifc
    assert_output_contains "cannot tell whether '1.250'"
}

@test "an error cell is no edit, even with --exact" {
    apply IfcGUID,Tag,Run.Span,New.Note "$A,#NV,#DIV/0!,Err:502" "$B,'#N/A"
    assert_equal "$(grep -c 'formula that failed' <<<"$output")" 3
    ifcsift set "$B" 'Tag=#N/A' --log list.csv m.ifc | cmp - out.ifc
    ifcsift set --from t.csv --exact m.ifc | cmp - out.ifc
    ifcsift set --from list.csv m.ifc | cmp - out.ifc
}

# column WANTED CELLS...: a new column with these three cells gives these values.
column() {
    apply "GlobalId;New.X" "$A;$2" "$B;$3" "$C;$4"
    assert_equal "$(values X)" "$1"
}

@test "a new column has one type, chosen from all its cells" {
    column "IFCINTEGER(1) IFCINTEGER(2)" 1 2 '#N/A'
    column "IFCREAL(1.) IFCREAL(1250.) IFCREAL(2400.5)" 1 1,250 2,400.50
    column "IFCREAL(1.) IFCREAL(1250.) IFCREAL(2.5)" 1 1.250 2,5
    column "IFCBOOLEAN(.F.) IFCBOOLEAN(.T.)" WAHR false NULL
    column "IFCLENGTHMEASURE(1500.) IFCLENGTHMEASURE(20.)" '1,5 m' 20mm ''
    column "IFCLABEL('007') IFCLABEL('12') IFCLABEL('2.50')" 12 2.50 007
    assert_output_contains "t.csv:4: the new column 'New.X' is taken as text, since '007' is no number"
    column "IFCLABEL('2.1') IFCLABEL('2.10') IFCLABEL('2.2')" 2.1 2.2 2.10
    column "IFCLABEL('1,250') IFCLABEL('3')" 1,250 3 ''
    assert_output_contains "--decimal says which"
    column "IFCLABEL('1') IFCLABEL('2m') IFCLABEL('TRUE')" 1 2m TRUE
    column "IFCLABEL('10.100.200') IFCLABEL('5')" 10.100.200 5 ''
    column "IFCLABEL('1A') IFCLABEL('2A')" 1A 2A ''
    apply "GlobalId,Run.Sp an" "$A,1"
    assert_output_contains "makes a new property; did you mean Run.Span?"
    printf '%s\n' "GlobalId,New.X [m]" "$A,1" "$B,tbd" >t.csv
    run -2 ifcsift set --from t.csv m.ifc
    assert_output_contains "takes a number, not 'tbd'"
}

@test "a number with a unit makes a measure, and its change list does too" {
    run -0 ifcsift set Tag=A Run.Bore=2 Run.Fall=2m 'N.Flow=2 l/s' 'N.Note={}2m' N.Room=2A \
        N.Current=16A 'N.Fuse=6 A' 'N.Density=998 kg/m3' --log list.csv m.ifc -o out.ifc
    assert_equal "$(values Bore) $(values Fall)" "IFCLENGTHMEASURE(2.) IFCLENGTHMEASURE(2000.)"
    assert_equal "$(values Flow)" "IFCVOLUMETRICFLOWRATEMEASURE(0.002)"
    assert_equal "$(values Note) $(values Room)" "IFCLABEL('2m') IFCLABEL('2A')"
    assert_equal "$(values Current) $(values Fuse)" "IFCELECTRICCURRENTMEASURE(16.) IFCELECTRICCURRENTMEASURE(6.)"
    assert_equal "$(values Density)" "IFCMASSDENSITYMEASURE(998.)"
    ifcsift set --from list.csv m.ifc | cmp - out.ifc
    ifcsift set --from list.csv out.ifc | cmp - out.ifc
    run -2 ifcsift set Tag=A Run.Bore=2kg m.ifc
}

@test "a list's item that holds a comma stays whole" {
    apply GlobalId,Run.Serves,Run.Coat "$A,\"Barn, Yard, north\",\"zinc, hot, bare\"" "$B,\"Loft, Yard, north\""
    assert_equal "$(values Serves)" "(IFCLABEL('Barn'),IFCLABEL('Yard, north')) (IFCLABEL('Loft'),IFCLABEL('Yard, north'))"
    assert_equal "$(values Coat)" "(IFCLABEL('zinc, hot'),IFCLABEL('bare'))"
    run -2 ifcsift set Tag=A 'Run.Serves=Yard, south, Shed' m.ifc
    assert_output_contains "has the item 'Yard, north', so it is not clear where the new items end"
    ifcsift set Tag=A 'Run.Serves="Yard, south", Shed' --log list.csv m.ifc -o out.ifc
    assert_equal "$(values Serves)" "(IFCLABEL('Loft')) (IFCLABEL('Yard, south'),IFCLABEL('Shed'))"
    ifcsift set --from list.csv m.ifc | cmp - out.ifc
    ifcsift set --from list.csv out.ifc | cmp - out.ifc
}

@test "an edited date must be written as the standard has it" {
    apply GlobalId,Run.Laid "$A,15.03.24"
    cmp out.ifc m.ifc
    printf '%s\n' GlobalId,Run.Laid "$A,16.03.24" >t.csv
    run -2 ifcsift set --from t.csv m.ifc
    assert_output_contains "takes a date in the form YYYY-MM-DD"
}

@test "a cell that was split at a second separator moves no value" {
    apply GlobalId,Name,Tag,Description, "$A,Tap, brass,A," "$C,Gully,C,,"
    assert_output_contains "'Tap; brass' became 'Tap'; ignored with the rest of its row"
    ifcsift set Tag=C Name=Gully m.ifc | cmp - out.ifc
    apply GlobalId,Name,Tag "$A,Tap,A2"
    ifcsift set Tag=A Name=Tap Tag=A2 m.ifc | cmp - out.ifc
    assert_contains "$(ifcsift table Tag=A -c Name,Tag --excel m.ifc)" '"Tap; brass",A'
}

@test "a GlobalId that became a number is found by its id" {
    sed -i "s/$C/0000000000000000000012/" m.ifc
    apply GlobalId,id,Tag 12,12,X "'$B,,Y"
    assert_output_contains "changed 2 values"
    printf '%s\n' GlobalId,Tag 12,X >t.csv
    run -1 ifcsift set --from t.csv m.ifc -o out.ifc
    assert_output_contains "export the column id too"
}

@test "a change list's new value is checked against its source" {
    apply GlobalId,path,old,new,source "$A,Run.Span,375,125,Run.Span=0.125" "$A,Tag,A,7,Tag=007" \
        "$B,ObjectType,NULL,7,Name" "$B,Description,NULL,7,Description={Name}" "$B,Run.Span,600,5,Run.Span=0.125"
    assert_equal "$(grep -c ignored <<<"$output")" 4
    ifcsift set Tag=B Run.Span=5 m.ifc | cmp - out.ifc
}

@test "a change list of several files says which, and applies to each" {
    mkdir copies
    ifcsift set Tag=A Tag=Z m.ifc -o n.ifc
    ifcsift set pipes Tag=NULL m.ifc -o none.ifc
    cp m.ifc n.ifc none.ifc copies
    run -0 --separate-stderr ifcsift set Tag=/[AZ]/ 'Name={Tag}!' --dry-run m.ifc n.ifc none.ifc
    assert_output GlobalId,id,class,path,old,new,source,file \
        "$A,10,IfcPipeSegment,Name,Tap; brass,A!,Name={Tag}!,m.ifc" \
        "$A,10,IfcPipeSegment,Name,Tap; brass,Z!,Name={Tag}!,n.ifc"
    ifcsift set Tag=/[AZ]/ 'Name={Tag}!' --log list.csv -i m.ifc n.ifc none.ifc
    assert_equal "$(cat list.csv)" "$output"
    run -0 ifcsift set --from list.csv -i copies/*.ifc
    assert_output_contains "none.ifc: list.csv has no row for this file"
    for file in m.ifc n.ifc none.ifc; do
        cmp $file copies/$file
    done
    run -0 --separate-stderr ifcsift fix --dry-run plant.ifc plant-4x3.ifc
    assert_equal "$(awk -F, '{print $NF}' <<<"$output" | uniq | xargs)" "file plant.ifc plant-4x3.ifc"
}

@test "a table of several files gives each its own rows" {
    cp m.ifc n.ifc
    apply file,GlobalId,Tag "m.ifc,$A,M" "n.ifc,$A,N"
    refute_output_contains warning
    ifcsift set Tag=A Tag=M m.ifc | cmp - out.ifc
    apply file,GlobalId,Tag "renamed.ifc,$A,M"
    ifcsift set Tag=A Tag=M m.ifc | cmp - out.ifc
}

@test "a path that looks like a relation makes a set, with a warning" {
    run -0 ifcsift set pipes System.Name=Rain MATERIAL.Name=Zinc Classification.Code=1 Storey.Name=G \
        Type.Name=T Site.Notes=wet m.ifc -o out.ifc
    for advice in system=NAME material=NAME classification=SYSTEM:CODE container=NAME "to edit a type"; do
        assert_equal "$(grep -c "$advice" <<<"$output")" 1
    done
    refute_output_contains Site
    assert_contains "$(cat out.ifc)" ",'System',"
    run -0 ifcsift set pipes System.Name=Foul -i out.ifc
    refute_output_contains warning
}

@test "no twin of a property keeps its old value" {
    model >m.ifc <<EOF
#1=IFCPIPESEGMENT('$A',\$,\$,\$,\$,\$,\$,\$,\$);
#2=IFCPROPERTYSET('2Set000000000000000002',\$,'S',\$,(#10,#11,#12,#13,#14));
#3=IFCPROPERTYSET('2Set000000000000000003',\$,'S',\$,(#15));
#4=IFCELEMENTQUANTITY('2Set000000000000000004',\$,'S',\$,\$,(#16,#17));
#5=IFCRELDEFINESBYPROPERTIES('3Rel000000000000000005',\$,\$,\$,(#1),#2);
#6=IFCRELDEFINESBYPROPERTIES('3Rel000000000000000006',\$,\$,\$,(#1),#3);
#7=IFCRELDEFINESBYPROPERTIES('3Rel000000000000000007',\$,\$,\$,(#1),#4);
#10=IFCPROPERTYSINGLEVALUE('Blank',\$,\$,\$);
#11=IFCPROPERTYSINGLEVALUE('Blank',\$,IFCIDENTIFIER('stale'),\$);
#12=IFCPROPERTYSINGLEVALUE('Twice',\$,IFCLABEL('first'),\$);
#13=IFCPROPERTYSINGLEVALUE('Twice',\$,IFCLABEL('stale'),\$);
#14=IFCPROPERTYSINGLEVALUE('Size',\$,IFCREAL(1.),\$);
#15=IFCPROPERTYSINGLEVALUE('Twice',\$,IFCLABEL('stale'),\$);
#16=IFCQUANTITYLENGTH('Size',\$,\$,77.,\$);
#17=IFCQUANTITYLENGTH('Kept',\$,\$,5.,\$);
EOF
    ifcsift set pipes S.Blank=NULL S.Twice=NULL S.Size=NULL m.ifc -o out.ifc
    assert_equal "$(grep -o "'[A-Z][a-z]*'," out.ifc | xargs)" "S, Kept,"
    ifcsift set pipes S.Blank=new S.Twice=first S.Size=1 --log list.csv m.ifc -o out.ifc
    assert_equal "$(values Blank) $(values Twice)" "IFCIDENTIFIER('new') IFCLABEL('first') IFCLABEL('first')"
    refute_contains "$(cat out.ifc)" 77.
    ifcsift set --from list.csv m.ifc | cmp - out.ifc
    run -0 ifcsift set pipes S.Blank=new S.Twice=first S.Size=1 -i out.ifc
    assert_output_contains "nothing to change"
}

# finds TEXT: --ids selects A and B by this file, in which @A, @B and @C are the GlobalIds.
finds() {
    printf '%b' "$1" | sed "s/@A/$A/g; s/@B/$B/g; s/@C/$C/g" >ids.txt
    run -0 --separate-stderr ifcsift grep --guids --ids ids.txt m.ifc
    assert_equal "$1: ${output//$'\n'/ }" "$1: $A $B"
}

@test "--ids finds a GlobalId that stray separators have moved" {
    for text in 'Name,GlobalId\nTap, brass,@A\nTap,,,@B\n' 'Name,Size,GlobalId\nTap;20,@A\nTap\t20,@B\n' \
        'Name,GlobalId\nTap;@A,note\nTap,@B;note\n' 'Type,Name,GUID,Tag\n@C,a, b,@A,x\n@C,c,="@B"\n' \
        '1\n2\n3\n4\n5\n6\nType;Ifc-Guid\n@C;@A\n@C;@B\n' '# @C\n|@A|\n(@B)\n'; do
        finds "$text"
        # shellcheck disable=SC2154  # bats sets it.
        refute_contains "$stderr" warning
    done
}

@test "--ids says when it leaves a GlobalId out" {
    for text in 'Name,GlobalId,Tag\na,@A\nb,@B\nc,,@C\n' 'Name,GlobalId\na,@A\n"b,@C\n2",@B\n' \
        'Name,GlobalId\na,@A\nb,@B\n@C\n'; do
        finds "$text"
        assert_stderr_contains "a GlobalId outside the GlobalId column was left out"
    done
}

@test "-f reads queries that a spreadsheet saved" {
    printf '\xef\xbb\xbf"pipes, Name=""007""";;\r\n;;\r\n%s;;\r\n"Run".Span="1"\r\n' "$A" >q.csv
    run -0 --separate-stderr ifcsift grep --guids -f q.csv m.ifc
    assert_output "$A" "$B"
}
