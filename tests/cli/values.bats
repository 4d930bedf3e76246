#!/usr/bin/env bats
# Answers that could be wrong or empty in silence: inner groups, repeated properties, map
# coordinates, classes of other schemas, and the hints that explain an empty answer.
# shellcheck disable=SC1003,SC2016,SC2154,SC1111,SC1112,SC2030,SC2031  # a $ or a curly quote is meant; bats sets stderr.

load helpers

# object ID KEYWORD NAME
object() {
    echo "#$1=$2('g$1',\$,'$3',\$,\$,\$,\$,\$,\$);"
}

# assign ID GROUP MEMBERS
assign() {
    echo "#$1=IFCRELASSIGNSTOGROUP(\$,\$,\$,\$,($3),\$,#$2);"
}

# pset ID OBJECTS SET NAME=VALUE... takes the ids from ID on. With no OBJECTS, it is a type's.
pset() {
    local id=$(($1 + 2)) members=() property
    for property in "${@:4}"; do
        echo "#$id=IFCPROPERTYSINGLEVALUE('${property%%=*}',\$,${property#*=},\$);"
        members+=("#$((id++))")
    done
    echo "#$1=IFCPROPERTYSET(\$,\$,'$3',\$,($(IFS=, && echo "${members[*]}")));"
    [[ -z $2 ]] || echo "#$(($1 + 1))=IFCRELDEFINESBYPROPERTIES(\$,\$,\$,\$,($2),#$1);"
}

# answers ARGUMENT...: runs on m.ifc, and requires the same from a pipe on one thread.
answers() {
    run --separate-stderr ifcsift "$@" -j 1 < <(gzip -c m.ifc)
    local piped=$output warned=${stderr//(standard input)/m.ifc}
    run --separate-stderr ifcsift "$@" -j 3 m.ifc
    assert_equal "$piped" "$output"
    assert_equal "$warned" "$stderr"
}

# selects QUERY IDS
selects() {
    answers grep "$1"
    assert_equal "$1: $(cut -d= -f1 <<<"$output" | tr -d '#' | xargs)" "$1: $2"
}

# hints QUERY WARNING: the query gives this one warning.
hints() {
    answers grep -c "$1"
    assert_equal "$stderr" "${2:+ifcsift: warning: m.ifc: $2}"
}

@test "system=, group= and zone= reach through inner groups, even in a cycle" {
    {
        for id in 1 2 3 4 5 6; do object $id IFCPIPESEGMENT "p$id"; done
        object 7 IFCSPACE Hall
        object 10 IFCDISTRIBUTIONSYSTEM Steam && object 11 IFCDISTRIBUTIONCIRCUIT North
        object 12 IFCDISTRIBUTIONCIRCUIT South && object 13 IFCDISTRIBUTIONCIRCUIT Spur
        object 14 IFCDISTRIBUTIONSYSTEM Drain && object 15 IFCGROUP Phase
        object 16 IFCZONE Wing && object 17 IFCZONE Floor
        assign 20 10 '#1,#12' && assign 21 11 '#2' && assign 22 12 '#3' && assign 23 13 '#4,#12'
        assign 24 14 '#5' && assign 25 15 '#14' && assign 26 16 '#17' && assign 27 17 '#7'
        echo '#30=IFCRELAGGREGATES($,$,$,$,#10,(#11));#31=IFCRELNESTS($,$,$,$,#12,(#13));'
    } | model >m.ifc
    selects system=Steam '1 2 3 4'
    selects 'system=/St/' '1 2 3 4'
    selects 'system=#12' '3 4'
    selects 'pipes, system!=Steam' '5 6'
    selects 'pipes, system=NULL' 6
    selects system.Name=Steam 1
    selects 'IfcSystem, system=Steam' '11 12 13'
    selects group=Phase 5
    selects system=Phase ''
    selects zone=Wing 7
    hints 'IfcSpace, system=Steam' 'nothing has system=Steam among the records tested; that facet alone shows what has it'
}

stock() {
    {
        for id in 1 2 3; do object $id IFCPIPESEGMENT "p$id"; done
        echo "#4=IFCPIPESEGMENTTYPE('t',\$,'Tube',\$,\$,(#10,#15),\$,\$,\$,.NOTDEFINED.);"
        echo '#5=IFCRELDEFINESBYTYPE($,$,$,$,(#1,#2,#3),#4);'
        pset 10 '' Stock 'Length=IFCLENGTHMEASURE(5.)'
        pset 15 '' Misc "Mark=IFCLABEL('of type')"
        pset 20 '#1' Cut 'Length=IFCLENGTHMEASURE(0.5)'
        pset 25 '#2' Cut 'Length=IFCLENGTHMEASURE(1.5)'
        pset 30 '#1,#2' Misc "Mark=IFCLABEL('x')"
        pset 35 '#1' Misc "Mark=IFCLABEL('y')"
        pset 40 '#2' Misc "Mark=IFCLABEL('x')" 'Bore=IFCREAL(1.)' 'Bore=IFCREAL(2.)'
    } | model >m.ifc
}

@test "a take-off takes an element's own value before its type's" {
    stock
    answers table '#1,#2' --sum '/.*/.Length'
    assert_output '/.*/.Length,count,missing' 2,2,0
    answers table pipes --sum '/.*/.Length'
    assert_output '/.*/.Length,count,missing' 7,3,0
    assert_stderr_contains "1 element, the first #3, with no value but its type's"
    answers table pipes --group-by '/.*/.Length'
    assert_output '/.*/.Length,count' 0.5,1 1.5,1 5,1
}

@test "a repeated property matches by either value, and a table warns if they differ" {
    stock
    selects Misc.Mark=y 1
    selects '/M/./Ma/=y' 1
    selects Misc.Bore=2 2
    selects 'pipes, Misc.Mark!=y' '2 3'
    selects 'pipes, Misc.Mark="of type"' 3
    selects 'pipes, /M/.Mark="of type"' 3
    for option in --columns --group-by; do
        answers table pipes $option Misc.Mark
        assert_stderr_contains 'Misc.Mark: 1 element, the first #1, with this property twice and values that differ; used "x", not "y"'
    done
    answers table pipes -c Misc.Mark
    assert_output Misc.Mark x x 'of type'
    answers table pipes -c id --all-properties
    assert_stderr_contains 'Misc.Bore (and 1 more column): 1 element, the first #2'
    answers table '#2,#3' -c Misc.Mark
    assert_equal "$stderr" ''
}

@test "rounding noise does not decide a comparison" {
    {
        for id in 1 2 3; do object $id IFCPIPESEGMENT "p$id"; done
        pset 10 '#1' P 'Bore=IFCLENGTHMEASURE(31.999999999999996)'
        pset 20 '#2' P 'Bore=IFCLENGTHMEASURE(31.99999)'
        echo '#4=IFCBUILDINGSTOREY($,$,$,$,$,$,$,$,$,-3.E-13);'
    } | model >m.ifc
    selects P.Bore=32 1
    selects 'P.Bore<32' 2
    selects Elevation=0 4
    selects Elevation=0mm 4
}

@test "a schedule warns of a column in several units" {
    stock
    sed '/^#22=/s/,.);/,#99);#99=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);/' m.ifc >mm.ifc
    run -0 ifcsift table pipes -c Cut.Length mm.ifc
    assert_output_contains 'Cut.Length: the numbers are in different units; --si converts them'
    run -0 ifcsift table '#1' -c Cut.Length m.ifc mm.ifc
    assert_output_contains 'mm.ifc: Cut.Length: the numbers are in different units'
    run -0 ifcsift table '#1' -c Cut.Length --si m.ifc mm.ifc
    assert_output 'Cut.Length [m]' 0.5 0.0005
}

# placed SCHEMA <records: a project in millimetres, with a pump at (2000, 1000, 500).
placed() {
    {
        cat - <(object 4 IFCSITE Plot) <(object 5 IFCBUILDING Shed)
        cat <<'END'
#1=IFCFLOWMOVINGDEVICE('p',$,$,$,$,#13,$,$);
#2=IFCPROJECT($,$,$,$,$,$,$,(#15,#14),#3);
#3=IFCUNITASSIGNMENT((#6));
#6=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#7=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#11=IFCCARTESIANPOINT((2000.,1000.,500.));
#12=IFCAXIS2PLACEMENT3D(#11,$,$);
#13=IFCLOCALPLACEMENT($,#12);
#14=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,$,$);
#15=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,$,$,$);
#16=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,$,#17);
#17=IFCDIRECTION((1.,1.));
END
    } | model "$1" >m.ifc
}

# lies_at CELLS [WARNING]
lies_at() {
    answers table flow -c easting,northing,elevation --si
    assert_equal "${lines[1]}" "$1"
    if (($# > 1)); then assert_stderr_contains "$2"; else assert_equal "$stderr" ''; fi
}

@test "the set of a map conversion is found however it is spelt and placed" {
    local numbers=('Eastings=IFCREAL(300.)' 'Northings=IFCREAL(700.)' 'Scale=IFCREAL(0.001)')
    for place in '#2 ePSet_MapConversion' '#4 ePset_MapConversion' '#5 EPSET_MAPCONVERSION' '#2 Pset_MapConversion'; do
        pset 20 "${place% *}" "${place#* }" "${numbers[@]}" | placed IFC2X3
        lies_at 302,701,0.5
    done
    pset 20 '#4' ePSet_MapConversion "easting=IFCLABEL('300')" 'scale=IFCREAL(0.001)' \
        'XAxisAbscissa=IFCREAL(0.)' 'XAxisOrdinate=IFCREAL(1.)' | placed IFC2X3
    lies_at 299,2,0.5
    {
        pset 20 '#2' ePSet_MapConversion 'Eastings=IFCREAL(1000.)' 'Scale=IFCREAL(0.00328083989501312)'
        pset 30 '#2' ePset_ProjectedCRS "MapUnit=IFCLABEL('Foot')"
    } | placed IFC2X3
    selects 'easting=306.8m' 1
    pset 20 '#2' ePSet_MapConversion 'Eastings=IFCREAL(300.)' | placed IFC2X3
    lies_at 2.3,1,0.5 'no MapUnit and no Scale'
}

@test "each kind of coordinate operation, and a warning for a doubtful one" {
    local map="#20=IFCPROJECTEDCRS('Grid',\$,\$,\$,\$,\$,#7);"
    placed IFC4 <<<"$map #21=IFCMAPCONVERSION(#15,#20,1.,1.,1.,\$,\$,0.001); #22=IFCMAPCONVERSION(#14,#20,300.,700.,9.,-1.,0.,0.001);"
    lies_at 298,699,9.5
    placed IFC4X3_ADD2 <<<"$map #21=IFCMAPCONVERSIONSCALED(#14,#20,300.,700.,9.,\$,\$,0.001,1.005,0.995,2.);"
    lies_at 302.01,700.995,10
    placed IFC4X3_ADD2 <<<"${map/\#7/#6} #21=IFCRIGIDOPERATION(#14,#20,IFCLENGTHMEASURE(3000.),IFCLENGTHMEASURE(7000.),500.);"
    lies_at 5,8,1
    placed IFC4X3_ADD2 <<<"#21=IFCRIGIDOPERATION(#14,\$,IFCPLANEANGLEMEASURE(8.),IFCPLANEANGLEMEASURE(47.),\$);"
    lies_at ,,0.5 'the map is in degrees'
    placed IFC4 <<<"$map #21=IFCMAPCONVERSION(#14,#20,300.,700.,9.,\$,\$,\$);"
    lies_at 2300,1700,509 'differ in unit, and the map conversion'"'"'s Scale does not bridge them'
    answers grep -c 'easting>0'
    assert_stderr_contains 'Scale does not bridge them'
    placed IFC4 <<<"$map #21=IFCMAPCONVERSION(#16,#20,300.,700.,9.,\$,\$,0.001);"
    lies_at 302,701,9.5 'TrueNorth is turned'
    placed IFC4 <<<"$map #21=IFCMAPCONVERSION(#14,#20,3.,7.,0.,1.,0.,0.001); #22=IFCMAPCONVERSION(#16,#20,4.,7.,0.,1.,0.,0.001);"
    lies_at 5,8,0.5 'several map conversions that differ'
    placed IFC4 </dev/null
    lies_at 2,1,0.5 'the file has no map conversion'
}

@test "a class finds what another schema has in its place" {
    while read -r schema written query expected; do
        object 1 "$written" a | model "$schema" >m.ifc
        selects "$query" "$expected"
    done <<'END'
IFC2X3 IFCSYSTEM IfcDistributionSystem 1
IFC2X3 IFCELECTRICALCIRCUIT IfcDistributionSystem 1
IFC2X3 IFCSTRUCTURALANALYSISMODEL IfcDistributionSystem
IFC2X3 IFCSYSTEM IfcDistributionCircuit
IFC4 IFCSYSTEM IfcDistributionSystem
IFC4 IFCDISTRIBUTIONCIRCUIT IfcElectricalCircuit 1
IFC2X3 IFCELECTRICDISTRIBUTIONPOINT IfcDistributionBoard 1
IFC4 IFCELECTRICDISTRIBUTIONBOARD IfcDistributionBoard 1
IFC4 IFCELECTRICDISTRIBUTIONBOARDTYPE IfcDistributionBoardType 1
IFC4X3_ADD2 IFCDISTRIBUTIONBOARD IfcElectricDistributionPoint 1
IFC4 IFCBUILDINGSYSTEM IfcBuiltSystem 1
IFC2X_FINAL IFCPUMP IfcFlowMovingDevice 1
IFC2X_FINAL IFCAIRFILTER IfcFilter 1
IFC4 IFCFILTER IfcAirFilter
IFC4 IFCSENSOR IfcControlElement 1
END
    while read -r schema written type query; do
        {
            object 1 "$written" a && object 2 "$written" b && object 3 "$type" t
            echo '#4=IFCRELDEFINESBYTYPE($,$,$,$,(#1),#3);'
        } | model "$schema" >m.ifc
        selects "$query" 1
        assert_stderr_contains 'left out 1 untyped'
        selects "IfcElement, ! $query" 2
    done <<'END'
IFC2X3 IFCFURNISHINGELEMENT IFCFURNITURETYPE IfcFurniture
IFC2X3 IFCDISCRETEACCESSORY IFCVIBRATIONISOLATORTYPE IfcVibrationIsolator
IFC2X3 IFCFLOWTERMINAL IFCGASTERMINALTYPE IfcBurner
IFC2X3 IFCFLOWTERMINAL IFCELECTRICHEATERTYPE IfcSpaceHeater
IFC4 IFCFLOWCONTROLLER IFCELECTRICDISTRIBUTIONBOARDTYPE IfcDistributionBoard
END
}

@test "a class with no records is explained if the schema is the cause" {
    object 1 IFCELECTRICDISTRIBUTIONBOARD a | model IFC4X3_ADD2 >m.ifc
    hints IfcDistributionBoard 'the file has no IfcDistributionBoard; did you mean IfcElectricDistributionBoard?'
    hints IfcBeamStandardCase 'IFC4X3_ADD2 has no class IfcBeamStandardCase; the nearest that it has is IfcBeam'
}

@test "a class that the file lacks is explained by the nearest that it has" {
    { object 1 IFCPUMP a && object 2 IFCWALL b && object 3 IFCPIPESEGMENT c; } | model >m.ifc
    hints IfcFan 'the file has no IfcFan; the nearest that it has: IfcPump'
    hints IfcWallStandardCase 'the file has no IfcWallStandardCase; the nearest that it has: IfcWall'
    hints ducts 'the file has no ducts; the nearest that it has: IfcPipeSegment'
    hints IfcPumpType 'the file has no IfcPumpType; did you mean IfcPump?'
    hints IfcTask 'the file has no IfcTask; stats shows what the file has'
    hints 'IfcFan + IfcPump' ''
    hints 'IfcFan, IfcPump, Name=b' 'nothing has Name=b; the only value is a'
    hints 'IfcPump, ! IfcPump' ''
    { object 1 IFCPUMP a && object 2 IFCBUILDINGELEMENTPROXY b; } | model >m.ifc
    hints IfcFan 'the file has no IfcFan; the nearest that it has: IfcPump; an IfcBuildingElementProxy may stand for one'
    cp plant-2x3.ifc m.ifc
    hints IfcCompressor 'the file has no IfcCompressor; the nearest that it has: IfcFan, IfcPump'
    run -1 ifcsift extract -q IfcPump 'then' grep IfcFan plant.ifc
    assert_output 'ifcsift: warning: plant.ifc: the file has no IfcFan; the nearest that it has: IfcPump'
}

@test "hints leave a script's output and exit status alone" {
    run -1 --separate-stderr ifcsift grep -c IfcCompressor plant.ifc
    assert_output 0
    run -1 ifcsift grep -q 'IfcCompressor + /BOILER STOP/ + Nmae=x' plant.ifc
    assert_output ''
    run -1 ifcsift grep -l IfcCompressor plant.ifc plant-4x3.ifc
    assert_output ''
}

@test "a pattern or a text that differs only in letter case is named, in any alphabet" {
    { object 1 IFCPUMP 'W\X2\00E4\X0\rme' && object 2 IFCFAN Roof; } | model >m.ifc
    hints /WÄRME/ '/WÄRME/ matches only in another letter case; did you mean /(?i)WÄRME/?'
    hints Name=/roof/ 'nothing has Name=/roof/; did you mean /(?i)roof/, which ignores letter case?'
    hints Name=WÄRME 'nothing has Name=WÄRME; did you mean Wärme?'
    hints /cellar/ ''
    hints 'IfcPump, /roof/' ''
    # These match only when letter case counts.
    run -0 ifcsift grep -c '/[^a-z]oof/' m.ifc
    assert_output 1
    run -0 ifcsift grep -c 'IfcFan, Name=/(?!r)Roof/' m.ifc
    assert_output 1
}

@test "an id, a wildcard, null and a LongName are explained" {
    model >m.ifc <<'END'
#1=IFCSPACE('g1',$,'0-17',$,$,$,$,'Laundry',.ELEMENT.,$,$);
#2=IFCPUMP('g2',$,'Sump pump',$,$,$,$,$,$);
#3=IFCRELCONTAINEDINSPATIALSTRUCTURE('g3',$,$,$,(#2),#1);
END
    hints '#9' 'the file has no #9'
    hints 'IfcPump, #2, ! IfcPump' ''
    hints 'Name="Sump*"' 'nothing has Name="Sump*"; a text has no wildcards; use *= for "contains", or a /regular expression/'
    hints 'IfcPump, Name=null' 'nothing has Name=null; for no value, write NULL, in capitals and without quotes'
    hints location=Laundry 'nothing has location=Laundry; did you mean 0-17? You gave its LongName'
    hints 'IfcSpace, Name=Laundry' "nothing has Name=Laundry; the only value is 0-17; a room's name is often its LongName"
}

@test "a misspelt name before != is named, since every record passes" {
    cp plant.ifc m.ifc
    hints 'pipes, Nmae!=Riser' 'the file has no attribute Nmae; did you mean Name?'
    hints 'IfcPump, Description!=x' ''
    hints 'pipes, Handover.Room=NULL' ''
}

@test "-f and --ids are read in the encoding that is named, which leaves the model's escapes alone" {
    { object 1 IFCPUMP '\X2\041D04300441043E0441\X0\' && object 2 IFCFAN 'L\X\FCfter'; } | model >m.ifc
    printf 'Name=\xCD\xE0\xF1\xEE\xF1\n' >queries.txt
    run -0 ifcsift table -f queries.txt --encoding CP1251 -c class m.ifc
    assert_output class IfcPump
    run -1 ifcsift grep -f queries.txt m.ifc
    assert_output_contains 'queries.txt is not UTF-8, and was read as Windows-1252'
    printf 'GlobalId;Name\ng2;\xCD\xE0\xF1\xEE\xF1\n' >ids.csv
    run -0 ifcsift table --ids ids.csv --encoding CP1251 -c Name m.ifc
    assert_output Name Lüfter
}

@test "a model never replaces the table or the list that it was made from" {
    ifcsift table IfcPump -c GlobalId,Tag plant.ifc | tee kept.csv >t.csv
    run -2 ifcsift set --from t.csv plant.ifc -o ./t.csv
    run -2 ifcsift set --from t.csv plant.ifc --log ./t.csv -o out.ifc
    run -2 ifcsift extract --ids t.csv plant.ifc -o t.csv
    assert_output_contains 't.csv is an input'
    cmp t.csv kept.csv
}

@test "an empty answer names the nearest value, or the values that there are" {
    cp plant.ifc m.ifc
    hints 'pipes, system=heating' 'nothing has system=heating; did you mean Heating?'
    hints 'pipes, system=Haetign' 'nothing has system=Haetign; did you mean Heating?'
    hints 'location="level 2"' 'nothing has location="level 2"; did you mean "Level 2"?'
    hints 'storey="Levl 2"' 'nothing has storey="Levl 2"; did you mean "Level 2"?'
    hints 'type="ball valve"' 'nothing has type="ball valve"; did you mean "Ball valve"?'
    hints material=brass 'nothing has material=brass; did you mean Brass?'
    hints PredefinedType=bend 'nothing has PredefinedType=bend; did you mean BEND?'
    hints 'IfcValve, Tag=v-1' 'nothing has Tag=v-1; did you mean V-1?'
    hints 'IfcPump, Name=pump' 'nothing has Name=pump; did you mean "Heating pump"? *= matches a part of a text'
    hints 'IfcPump, Tag=P-9' 'nothing has Tag=P-9; the only value is P-1'
    hints 'IfcPump, Description=x' 'nothing has Description=x; no record that was tested has any value there; stats shows what the file has'
    hints 'IfcPump, z>2kg' 'nothing has z>2kg; the numbers measure something else, and table --si shows their unit'
    hints 'IfcPump, Name=/pump/' 'nothing has Name=/pump/; the only value is "Heating pump"; after =, a pattern must match from the start, and after *= anywhere'
    hints 'pipes, system!=heating' 'system!=heating leaves nothing out; did you mean Heating?'
    hints 'pipes, system!=Steam' ''
    hints 'IfcPump + IfcValve, Tag=v-1' 'nothing has Tag=v-1; did you mean V-1?'
    hints 'IfcPump + IfcValve, Tag=V-99' ''
    hints 'system=Heating, pipes' 'a class after system=Heating adds all its records; to narrow them, put pipes first'
}

@test "the nearest of many values does not depend on the threads" {
    awk 'BEGIN { for (i = 1; i <= 9000; i++) printf "#%d=IFCPUMP($,$,\047Pump %d a\047,$,$,$,$,$,$);\n", i, i }' |
        model >m.ifc
    hints 'Name="pump 8765 a"' 'nothing has Name="pump 8765 a"; did you mean "Pump 8765 a"?'
    hints 'Name=Fan' 'nothing has Name=Fan; table --group-by lists the values'
}

@test "a property's name is suggested from the file" {
    stock
    answers table pipes -c Bore,Cut.Lenght,Stock.Mark,Width
    assert_stderr_contains 'no attribute Bore; did you mean Misc.Bore?'
    assert_stderr_contains 'no property Lenght; did you mean Length?'
    assert_stderr_contains 'no record of these classes has Stock.Mark; did you mean Misc.Mark?'
    assert_stderr_contains 'no attribute Width; a property is written Set.Name'
    { object 1 IFCPIPESEGMENT a && pset 2 '#1' Size 'Depth=IFCREAL(1.)'; } | model >m.ifc
    hints 'IfcPipeSegment, Depth=1' 'the file has no attribute Depth; did you mean Size.Depth?'
    {
        object 1 IFCFLOWSEGMENT duct && object 2 IFCFLOWSEGMENT pipe && object 3 IFCPIPESEGMENTTYPE t
        echo '#4=IFCRELDEFINESBYTYPE($,$,$,$,(#2),#3);'
        pset 10 '#1' Duct 'InnerBore=IFCREAL(1.)' && pset 20 '#2' Pipe 'InnerBore=IFCREAL(1.)'
    } | model IFC2X3 >m.ifc
    answers grep 'pipes, Bore=1'
    assert_stderr_contains 'did you mean Pipe.InnerBore?'
    answers table pipes -c Bore,Level
    assert_stderr_contains 'did you mean Pipe.InnerBore?'
    assert_stderr_contains 'did you mean storey?'
}

@test "text is not compared by size, and a warning says so even if something matches" {
    stock
    hints 'Misc.Mark>=x' 'Misc.Mark>=x: text is not compared by size, so it matches only if equal; use a pattern, as in Misc.Mark=/regex/'
    assert_output 2
    answers grep -c 'Name<p2'
    assert_stderr_contains 'text is not compared by size'
    hints 'Cut.Length>1' ''
}

@test "a decimal comma is named as the mistake" {
    run -2 ifcsift grep 'pipes, z>1,5m' plant.ifc
    assert_output_contains 'a number has a decimal point'
}

@test "curly quotes are quotes" {
    for text in '“Level 2”' '„Level 2“' '‘Level 2’' '“Level 2"'; do
        run -0 ifcsift grep -c "pipes, location=$text" plant.ifc
        assert_output 4
    done
    { object 1 IFCPUMP '\X2\201C\X0\a' && pset 2 '#1' 'My set' 'A=IFCINTEGER(1)'; } | model >m.ifc
    selects '“My set”.A=1' 1
    selects 'Name="“a"' 1
}

@test "a repeated group matches a long text" {
    object 1 IFCPUMP "$(head -c 300000 /dev/zero | tr '\0' x)end" | model >m.ifc
    run -0 ifcsift grep -c 'Name=/(.|\n)*end/' m.ifc
    assert_output 1
}
