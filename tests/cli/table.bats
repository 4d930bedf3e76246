#!/usr/bin/env bats
# table: paths, units, formats and take-offs.
# shellcheck disable=SC2016  # a $ in a record is meant as it stands.

load helpers

# wall ID NAME
wall() {
    echo "#$1=IFCWALL('w$1',\$,$2,\$,\$,\$,\$,\$,\$);"
}

# pset ID OBJECT NAME MEMBERS takes the ids ID and ID + 1.
pset() {
    echo "#$1=IFCPROPERTYSET(\$,\$,'$3',\$,($4));"
    echo "#$(($1 + 1))=IFCRELDEFINESBYPROPERTIES(\$,\$,\$,\$,(#$2),#$1);"
}

# single ID NAME VALUE [UNIT]
single() {
    echo "#$1=IFCPROPERTYSINGLEVALUE('$2',\$,$3,${4:-\$});"
}

project() {
    echo "#900=IFCPROJECT(\$,\$,\$,\$,\$,\$,\$,\$,#901);"
    echo "#901=IFCUNITASSIGNMENT((#902${1:+,$1}));"
    echo "#902=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);"
}

# gives PATH CELL: for the record #1 of m.ifc, from a file and from a pipe.
gives() {
    local options=('id=1' -c "$1" --format tsv --raw "${@:3}")
    assert_equal "$1: $(ifcsift table "${options[@]}" m.ifc | tail -n 1)" "$1: $2"
    assert_equal "piped $1: $(gzip -c m.ifc | ifcsift table "${options[@]}" | tail -n 1)" "piped $1: $2"
}

@test "the default columns" {
    run -0 ifcsift table 'Tag=V-1' plant.ifc
    assert_output 'GlobalId,class,Name,predefined_type,type.Name,system.Name,storey.Name' \
        '0wqv29qHt6oI7mw1WFpoCX,IfcValve,Boiler stop valve,ISOLATING,Ball valve,Heating,Level 1'
    run -1 --separate-stderr ifcsift table IfcRamp -c Name -c Tag plant.ifc
    assert_output Name,Tag
}

@test "materials, items, profiles, styles and list indexes" {
    model <<'END' >m.ifc
#1=IFCBEAM('b',$,$,$,$,$,$,$,$);
#2=IFCMATERIAL('Oak',$,$);
#3=IFCMATERIAL('Ash',$,$);
#4=IFCCIRCLEPROFILEDEF(.AREA.,'Round',$,20.);
#5=IFCMATERIALPROFILE('Core',$,#2,#4,$,$);
#6=IFCMATERIALPROFILE($,$,#3,#4,$,$);
#7=IFCMATERIALPROFILESET('Pair',$,(#5,#6),$);
#8=IFCMATERIALPROFILESETUSAGE(#7,$,$);
#9=IFCRELASSOCIATESMATERIAL($,$,$,$,(#1),#8);
#10=IFCSURFACESTYLE('Brown',.BOTH.,());
#11=IFCSTYLEDITEM($,(#10),$);
#12=IFCSTYLEDREPRESENTATION($,$,$,(#11));
#13=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#12),#2);
#14=IFCMATERIALPROPERTIES('Wood',$,(#15),#3);
#15=IFCPROPERTYSINGLEVALUE('Grade',$,IFCLABEL('A'),$);
END
    gives material.Name Pair
    gives mats.Name 'Oak, Ash'
    gives mat.item.Name Core
    gives mat.i.1.Material.Name Ash
    gives materials.count,materials.2,materials.0 $'2\t\tOak'
    gives profiles.Radius '20, 20'
    gives styles.Name Brown
    gives materials.Wood.Grade A
    gives HasAssociations.RelatingMaterial.class IfcMaterialProfileSetUsage
}

@test "every kind of property" {
    {
        wall 1 '$'
        pset 2 1 Dimensions '#10,#11,#12,#13,#14,#16,#18,#19'
        cat <<'END'
#10=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW')),$);
#11=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCREAL(9.),IFCREAL(1.),$,IFCREAL(5.));
#12=IFCPROPERTYTABLEVALUE('Curve',$,(IFCREAL(1.),IFCREAL(2.)),(IFCREAL(7.),IFCREAL(8.)),$,$,$,$);
#13=IFCPROPERTYREFERENCEVALUE('Maker',$,$,#17);
#14=IFCCOMPLEXPROPERTY('Frame',$,'x',(#15,#14));
#15=IFCPROPERTYSINGLEVALUE('Sure',$,IFCLOGICAL(.U.),$);
#16=IFCPROPERTYSINGLEVALUE('type',$,IFCINTEGER(9007199254740993),$);
#17=IFCORGANIZATION($,'Acme',$,$,$);
#18=IFCPROPERTYSINGLEVALUE('a.b "c"',$,IFCREAL(0.30000000000000004),$);
#19=IFCPROPERTYSINGLEVALUE('Broken',$,IFCREAL(-1.#IND),$);
#20=IFCDOORPANELPROPERTIES($,$,'Panel',$,40.,.SWINGING.,$,.LEFT.,$);
#21=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),IFCPROPERTYSETDEFINITIONSET((#20)));
END
    } | model >m.ifc
    gives Dimensions.Status NEW
    gives Dimensions.Range '1, 9, 5'
    gives Dimensions.Range.UpperBoundValue 9
    gives Dimensions.Curve.DefinedValues.1 8
    gives Dimensions.Maker Acme
    gives Dimensions.Curve.count 4
    gives Dimensions.Frame.Sure UNKNOWN
    gives 'Dimensions."type"' 9007199254740993
    gives Panel.PanelDepth 40
    run -0 ifcsift table IfcWall -c id --all-properties --format jsonl m.ifc
    assert_output_contains '"Dimensions.Broken":null,"Dimensions.Curve":[1,2,7,8],"Dimensions.Frame.Sure":"UNKNOWN"'
    assert_output_contains '"Dimensions.\"a.b \\\"c\\\"\"":0.30000000000000004,"Dimensions.\"type\"":9007199254740993'
}

@test "every kind of unit" {
    {
        wall 1 '$'
        project '#20,#21,#22,#23,#30'
        pset 2 1 P '#4,#5,#6,#7,#8,#9,#10,#11,#12,#13'
        single 4 Length 'IFCLENGTHMEASURE(1234.)'
        single 5 Area 'IFCAREAMEASURE(50.)'
        single 6 Mass 'IFCMASSMEASURE(500.)'
        single 7 Warm 'IFCTHERMODYNAMICTEMPERATUREMEASURE(20.)'
        single 8 Flow 'IFCVOLUMETRICFLOWRATEMEASURE(7200.)'
        single 9 Feet 'IFCLENGTHMEASURE(10.)' '#40'
        single 10 Boils 'IFCTHERMODYNAMICTEMPERATUREMEASURE(212.)' '#44'
        single 11 Power 'IFCPOWERMEASURE(3.)'
        single 12 Ratio 'IFCRATIOMEASURE(0.5)'
        single 13 Loop 'IFCLENGTHMEASURE(4.)' '#47'
        cat <<'END'
#20=IFCSIUNIT(*,.AREAUNIT.,.CENTI.,.SQUARE_METRE.);
#21=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);
#22=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);
#23=IFCSIUNIT(*,.POWERUNIT.,.KILO.,.WATT.);
#30=IFCDERIVEDUNIT((#31,#32),.VOLUMETRICFLOWRATEUNIT.,$);
#31=IFCDERIVEDUNITELEMENT(#33,3);
#32=IFCDERIVEDUNITELEMENT(#34,-1);
#33=IFCSIUNIT(*,.LENGTHUNIT.,.DECI.,.METRE.);
#34=IFCCONVERSIONBASEDUNIT($,.TIMEUNIT.,'hour',#35);
#35=IFCMEASUREWITHUNIT(IFCTIMEMEASURE(3600.),#36);
#36=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);
#40=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'foot',#41);
#41=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(12.),#42);
#42=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'inch',#43);
#43=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(25.4),#902);
#44=IFCCONVERSIONBASEDUNITWITHOFFSET($,.THERMODYNAMICTEMPERATUREUNIT.,'F',#45,-459.67);
#45=IFCMEASUREWITHUNIT(IFCREAL(1.8),#46);
#46=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);
#47=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'loop',#48);
#48=IFCMEASUREWITHUNIT(IFCREAL(2.),#47);
END
    } | model >m.ifc
    run -0 ifcsift table IfcWall -c id --all-properties --si m.ifc
    assert_output \
        'id,P.Area [m2],P.Boils [K],P.Feet [m],P.Flow [m3/s],P.Length [m],P.Loop,P.Mass [kg],P.Power [W],P.Ratio,P.Warm [K]' \
        '1,0.005,373.15,3.048,0.002,1.234,4,0.5,3000,0.5,293.15'
    for facet in P.Flow=2l/s P.Flow=7.2m³/h P.Warm=68degF P.Boils=100°C P.Feet=120in P.Area=5000mm2 \
        'P.Mass>1lb' P.Power=3kW; do
        ifcsift grep -q "$facet" m.ifc || fail "$facet"
    done
}

@test "positions, rotations and map coordinates" {
    {
        project
        cat <<'END'
#1=IFCWALL('w',$,$,$,$,#7,$,$,$);
#2=IFCCARTESIANPOINT((1000.,0.,500.));
#3=IFCDIRECTION((0.,2.,0.));
#4=IFCAXIS2PLACEMENT3D(#2,$,#3);
#5=IFCLOCALPLACEMENT($,#4);
#6=IFCAXIS2PLACEMENT3D(#2,$,$);
#7=IFCLOCALPLACEMENT(#5,#6);
#8=IFCMAPCONVERSION($,#9,500.,700.,30.,0.,1.,0.001);
#9=IFCPROJECTEDCRS('Grid',$,$,$,$,$,#10);
#10=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
END
    } | model >m.ifc
    gives x,y,z $'1000\t1000\t1000'
    gives rotation_x,rotation_y,rotation_z $'0\t0\t90'
    gives x,easting,northing,elevation $'1\t499\t701\t31' --si
}

@test "text stays text in every format" {
    { wall 1 "'=1+2'" && wall 2 "'a,\"b\"\\X\\0Ac\\X\\1B'" && wall 3 '$'; } | model >m.ifc
    run -0 ifcsift table IfcWall -c Name m.ifc
    assert_output Name "'=1+2" '"a,""b""' $'c\e"' '""'
    run -0 ifcsift table '#1' -c Name,id --raw --excel m.ifc
    assert_output $'\xef\xbb\xbfName,id\r' $'=1+2,1\r'
    run -0 ifcsift table IfcWall -c Name --format jsonl m.ifc
    assert_output '{"Name":"=1+2"}' '{"Name":"a,\"b\"\nc\u001b"}' '{"Name":null}'
}

@test "a terminal gets aligned columns, and no control characters" {
    need_posix "Wine redraws what goes to a Unix terminal"
    command -v script >/dev/null || skip "no script(1)"
    { wall 1 "'\\X2\\7BA1\\X0\\'" && wall 2 "'a\\X\\1B[2J'"; } | model >m.ifc
    run -0 script -qec 'NO_COLOR=1 ifcsift table IfcWall -c Name,id m.ifc' /dev/null
    assert_output $'Name      id\r' $'管         1\r' $'a\\x1b[2J   2\r'
    run -0 script -qec 'ifcsift table IfcWall -c Name --format csv m.ifc' /dev/null
    refute_output_contains $'\e[2J'
}

@test "many files share one header, whose columns and units any of them may give" {
    { wall 1 '$' && pset 2 1 P '#4' && single 4 B "IFCLABEL('x\\X\\0Ay')"; } | model >a.ifc
    { project && wall 1 '$' && pset 2 1 P '#4' && single 4 A 'IFCLENGTHMEASURE(5.)'; } | model >b.ifc
    run -2 --separate-stderr ifcsift table IfcWall -c file --all-properties --si a.ifc no.ifc b.ifc
    assert_output 'file,P.B,P.A [m]' 'a.ifc,"x' 'y",' 'b.ifc,,0.005'
}

lengths() {
    {
        project
        wall 1 "'a'" && wall 2 "'a'" && wall 3 "'a'" && wall 4 "'b'"
        pset 10 1 P '#12' && single 12 Length 'IFCLENGTHMEASURE(999.)'
        pset 20 2 P '#22' && single 22 Length 'IFCLENGTHMEASURE(2.)' '#30'
        pset 23 2 R '#25' && single 25 Length 'IFCLENGTHMEASURE(2000.)'
        pset 26 4 R '#28' && single 28 Area 'IFCAREAMEASURE(1.)'
        cat <<'END'
#13=IFCQUANTITYLENGTH('Length',$,$,1000.,$);
#14=IFCELEMENTQUANTITY($,$,'Q',$,$,(#13));
#15=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#14);
#30=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#40=IFCSYSTEM($,$,'Hot',$,$);
#41=IFCSYSTEM($,$,'Cold',$,$);
#42=IFCRELASSIGNSTOGROUP($,$,$,$,(#1,#2),$,#40);
#43=IFCRELASSIGNSTOGROUP($,$,$,$,(#2),$,#41);
END
    } | model >m.ifc
}

@test "--sum counts an element once, in one unit, and gives no total for no value" {
    lengths
    run -0 --separate-stderr ifcsift table IfcWall --group-by Name --sum '/.*/.Length' m.ifc
    assert_output 'Name,/.*/.Length,count,missing' 'a,3000,3,1' 'b,,1,1'
    assert_stderr_contains '1 element, the first #1, with values that disagree; used 1000, not 999'
    run -0 ifcsift table -q IfcWall --sum '/.*/.Length,R.Area' --si --format jsonl m.ifc m.ifc
    assert_output '{"/.*/.Length [m]":6,"R.Area [m2]":2,"count":8,"missing /.*/.Length":4,"missing R.Area":6}'
}

@test "an element counts under each of its groups, with a warning" {
    lengths
    run -0 --separate-stderr ifcsift table IfcWall --group-by system.Name m.ifc
    assert_output system.Name,count Cold,1 Hot,2 ,2
    assert_stderr_contains 'system.Name: 1 element, the first #2, with several values'
}

@test "different measures are neither added nor given one unit" {
    lengths
    run -2 ifcsift table IfcWall --sum 'R./.*/' m.ifc
    assert_output_contains 'would add m2 to m'
    run -0 --separate-stderr ifcsift table '#2,#4' -c 'R./.*/' --si m.ifc
    assert_output 'R./.*/' 2000 1
    assert_stderr_contains 'different measures'
}

@test "rows and totals do not depend on the threads" {
    awk 'BEGIN { for (i = 1; i <= 5000; i++) printf "#%d=IFCBUILDINGSTOREY($,$,\047s%d\047,$,$,$,$,$,$,%d.1);\n", i, i % 3, i }' |
        model >m.ifc
    assert_equal "$(ifcsift table IfcProduct -c id -j 7 m.ifc)" "$(echo id && seq 5000)"
    run -0 ifcsift table IfcProduct --sum Elevation -j 7 m.ifc
    assert_output Elevation,count,missing 12503000,5000,0
}

@test "bad paths and options are refused, and unused names are warned of" {
    run -2 ifcsift table pipes -c 'Name,,Tag' plant.ifc
    assert_output 'ifcsift: path: expected a name' '  Name,,Tag' '       ^'
    run -2 ifcsift table pipes -c Name --sum x plant.ifc
    run -2 ifcsift table pipes --excel --format jsonl plant.ifc
    run -0 ifcsift table pipes -c storey.Nmae,Dimensions.Length plant.ifc
    assert_output_contains 'no attribute Nmae; did you mean Name?'
    assert_output_contains 'no set Dimensions'
}

# sized ID VALUE [UNIT]: a wall with the property P.Size.
sized() {
    wall "$1" '$' && pset "${1}0" "$1" P "#${1}2" && single "${1}2" Size "$2" "${3:-}"
}

@test "keys are converted as totals are, and lose their rounding noise" {
    {
        project
        echo '#903=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);'
        sized 1 'IFCLENGTHMEASURE(31.999999999999996)' && sized 2 'IFCLENGTHMEASURE(32.00000000002)'
        sized 3 'IFCLENGTHMEASURE(3.2)' '#903' && sized 4 'IFCLENGTHMEASURE(32.00001)'
        sized 5 'IFCLENGTHMEASURE(-2.E-13)' && sized 6 'IFCLENGTHMEASURE(5600000000.25)'
    } | model >mm.ifc
    { sized 1 'IFCLENGTHMEASURE(0.032)' && sized 2 'IFCLENGTHMEASURE(0.)'; } | model >m.ifc
    run -0 ifcsift table IfcWall --group-by P.Size mm.ifc m.ifc
    assert_output P.Size,count 0,2 32,4 32.00001,1 5600000000.25,1
    run -0 ifcsift table '#1,#2,#3' --group-by P.Size m.ifc mm.ifc
    assert_output P.Size,count 0,1 0.032,4
    run -0 ifcsift table '#1' --group-by P.Size --si mm.ifc m.ifc
    assert_output 'P.Size [m],count' 0.032,2
}

@test "the keys of a JSON object are unique" {
    run -0 ifcsift table IfcValve --group-by count --format jsonl plant.ifc
    assert_output '{"count (2)":1,"count":4}'
    run -0 ifcsift table Tag=V-1 -c Tag,Tag,Tag --format jsonl plant.ifc
    assert_output '{"Tag":"V-1","Tag (2)":"V-1","Tag (3)":"V-1"}'
}

@test "without --format, the ending of -o chooses it" {
    while read -r format ending job; do
        # shellcheck disable=SC2086  # the job is several words
        ifcsift $job plant.ifc -o "out.$ending" 2>log
        refute_contains "$(cat log)" 'warning:'
        # shellcheck disable=SC2086
        assert_equal "$(gzip -dcf "out.$ending")" "$(ifcsift $job -q --format "$format" plant.ifc)"
    done <<'END'
tsv tsv table pipes
jsonl JSONL.gz table pipes
jsonl ndjson graph
csv txt table pipes
csv csv check --only flow
END
    ifcsift table Tag=V-1 -c Tag,id --format csv plant.ifc -o out.tsv
    assert_equal "$(head -n 1 out.tsv)" Tag,id
    run -0 ifcsift graph plant.ifc -o g.svg
    assert_output_contains 'g.svg will not be svg, which graph cannot write; write --format dot, and convert that with dot -Tsvg'
    run -0 ifcsift table pipes plant.ifc -o t.parquet
    assert_output_contains 'write --format csv, and convert'
    run -0 ifcsift table pipes plant.ifc -o t.png
    assert_output_contains '--format takes csv,tsv,jsonl'
}
