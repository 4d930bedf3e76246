#!/usr/bin/env bats
load helpers

setup() {
    enter_scratch
    cat >m.ifc <<'EOF'
ISO-10303-21;
HEADER;
/* Database: C:\Users\okranz\Temp\model
   Host: desk-17 */
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('D:\\Jobs\\mill.ifc','2024-01-01T00:00:00',('Ottilie Kranz'),('Farnholt Plan'),'Writer','Quillcad 9' /* okranz */,'Chief');
FILE_SCHEMA(('IFC2X3'));
ENDSEC;
DATA;
#1=IFCPERSON('ok7','Gr\X2\00FC\X0\nwald','Ottilie',('Maria'),('Dr'),$,$,(#6,#7));
#2=IFCORGANIZATION('F1','Farnholt Plan','Engineers' /* Kranz */,$,$);
#3=IFCPERSONANDORGANIZATION(#1,#2,$);
#4=IFCAPPLICATION(#8,'9','Quillcad 9','Q');
#5=IFCOWNERHISTORY(#3,#4,$,.NOCHANGE.,$,$,$,0);
#6=IFCPOSTALADDRESS(.USERDEFINED.,$,'Depot',$,('3 Weir Lane'),$,'Oxbury',$,'OX1',$);
#7=IFCTELECOMADDRESS(.OFFICE.,$,$,('555 010 203'),$,$,('ok@farnholt.example'),$);
#8=IFCORGANIZATION($,'Quillcad',$,$,$);
#10=IFCPROJECT('0000000000000000000010',#5,'Mill',$,$,$,$,(#12),#13);
#11=IFCFLOWSEGMENT('0000000000000000000011',#5,'Pipe',$,$,$,$,$);
#12=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#15,$);
#13=IFCUNITASSIGNMENT((#14));
#14=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#15=IFCAXIS2PLACEMENT3D(#16,$,$);
#16=IFCCARTESIANPOINT((0.,0.,0.));
#20=IFCPIPESEGMENTTYPE('0000000000000000000020',#5,'Unused',$,$,(#21),$,$,$,.GUTTER.);
#21=IFCPROPERTYSET('0000000000000000000021',#5,'Notes',$,(#22));
#22=IFCPROPERTYSINGLEVALUE('Checked',$,IFCLABEL('yes'),$);
#23=IFCGROUP('0000000000000000000023',#5,'Empty',$,$);
#24=IFCCARTESIANPOINT((1.,1.,1.));
ENDSEC;
END-ISO-10303-21;
EOF
}

@test "the project is every rooted record and all that they use" {
    ifcsift extract IfcProject m.ifc | cmp - <(grep -v '^#24=' m.ifc)
}

@test "persons, organisations, addresses and the header are blanked" {
    run -0 ifcsift extract IfcProject --drop people m.ifc -o out.ifc
    refute_output_contains warning
    run -1 grep -iE 'kranz|ottilie|nwald|maria|farnholt|weir|oxbury|depot|555|chief|jobs|desk' out.ifc
    assert_contains "$(cat out.ifc)" "FILE_NAME('','2024-01-01T00:00:00',(''),(''),'Writer','Quillcad 9','');"
    assert_equal "$(ifcsift check -q out.ifc | cut -d: -f3-)" "$(ifcsift check -q m.ifc | cut -d: -f3-)"
}

@test "names in other text are counted in any spelling, and the warning's command finds them" {
    local spelling
    for spelling in 'Gr\\X2\\00FC\\X0\\nwald' 'by GR\\X\\DCNWALD' 'Gr\\S\\|nwald' 'Grünwald' 'farnholt_plan.rvt' 'okranz'; do
        sed "s/'yes'/'$spelling'/" m.ifc >named.ifc
        run -0 ifcsift extract IfcProject --drop people named.ifc -o out.ifc
        assert_output_contains "still stands in the text of 1 record"
        run -0 ifcsift grep "$(sed -n "s/.*ifcsift grep '\(.*\)'$/\1/p" <<<"$output")" out.ifc
        assert_output_contains "#22="
    done
    sed "s/'yes'/'Mariana'/" m.ifc >named.ifc
    run -0 ifcsift extract IfcProject --drop people named.ifc -o out.ifc
    refute_output_contains warning
}

@test "a name in a comment or in the file's description is reported" {
    sed "s|^#11=.*|& /* ask Ottilie */|; s/(('')/(('for Farnholt Plan')/" m.ifc >named.ifc
    run -0 ifcsift extract IfcProject --drop people named.ifc -o out.ifc
    assert_output_contains "it is in a comment"
    assert_output_contains "'Farnholt Plan' still stands in the header"
}

@test "split, -v and later stages see the blanked model" {
    ifcsift split --by Name --drop people m.ifc -o parts
    ifcsift extract -v IfcDoor --drop people then fix m.ifc -o rest.ifc
    run -1 grep -ic kranz parts/Pipe.ifc rest.ifc
    sed "s/('Ottilie Kranz')/\$/; s/'2;1'/\$/" m.ifc >bad.ifc
    assert_equal "$(ifcsift extract IfcProject --drop people then check --only syntax <bad.ifc 2>/dev/null)" \
        "$(ifcsift extract IfcProject --drop people bad.ifc 2>/dev/null | ifcsift check --only syntax 2>/dev/null)"
}

@test "a damaged header is replaced" {
    sed -i "s/Ottilie Kranz/O'Kranz/" m.ifc
    ifcsift extract IfcProject --drop people m.ifc -o out.ifc
    run -1 grep -i kranz out.ifc
    ifcsift check --only syntax out.ifc
}

@test "an archive that is written over keeps its other files, with a warning" {
    echo Kranz >notes.txt
    python3 -m zipfile -c a.ifczip m.ifc notes.txt
    run -0 ifcsift extract IfcProject --drop people a.ifczip -o b.ifczip
    refute_output_contains warning
    refute_contains "$(python3 -m zipfile -l b.ifczip)" notes.txt
    run -0 ifcsift extract IfcProject --drop people --in-place a.ifczip
    assert_output_contains "keeps its 1 other file"
}
