#!/usr/bin/env bats
# shellcheck disable=SC2154,SC2016,SC1003  # bats sets stderr, and STEP is full of $ and \.

load helpers

# A model with one pipe for each name, as a STEP string.
named() {
    local id=0 name
    for name; do
        echo "#$((++id))=IFCPIPESEGMENT('$id',\$,'$name',\$,\$,\$,\$,\$,\$);"
    done | model
}

# assert_files NAME...: all that the folder `out` holds.
assert_files() {
    assert_equal "$(find out -mindepth 1 | LC_ALL=C sort)" \
        "$(printf 'out/%s\n' "$@" | LC_ALL=C sort)"
}

@test "each value gets its extract, and the rest a file of their own" {
    run -0 --separate-stderr ifcsift split --by system.Name plant.ifc -o out
    assert_output ""
    assert_stderr_contains "wrote 5 files; 1 match is in more than one"
    assert_files Chilled_Water.ifc Heating.ifc Power.ifc Supply_Air.ifc no-value.ifc
    ifcsift extract 'IfcElement, system="Chilled Water"' plant.ifc | cmp - out/Chilled_Water.ifc
    ifcsift extract 'IfcElement, system.Name=NULL' plant.ifc | cmp - out/no-value.ifc
}

@test "after other stages, from a pipe, and compressed" {
    gzip <plant.ifc | ifcsift fix 'then' split -s pipes --by storey.Name --format ifc.gz -o out/
    assert_files Level_1.ifc.gz Level_2.ifc.gz
    ifcsift fix plant.ifc | ifcsift extract 'pipes, storey.Name="Level 2"' |
        cmp - <(gzip -dc out/Level_2.ifc.gz)
}

@test "names are safe" {
    named '../../up' '/etc/x' 'a\\b:c*?' '.' '-rf' 'con' 'LPT1' 'new\X\0Aline' 'M\X\FChle' \
        'x\X2\202E\X0\y' 'v1.gz' >in.ifc
    run -0 ifcsift split --by Name in.ifc -o out
    assert_files up.ifc etc_x.ifc a_b_c.ifc _.ifc _-rf.ifc _con.ifc _LPT1.ifc new_line.ifc \
        Mühle.ifc x_y.ifc v1_gz.ifc
    assert_output_contains 'with "new\nline"'
}

@test "names differ, even without their letter case" {
    named 'a b' 'a_b' 'a/b' 'A_B' 'a_b-2' 'no-value' '\X\C4' '\X\E4' 'a\X2\0308\X0\' \
        '\X2\0416\X0\' '\X2\0436\X0\' '\X2\0437\X0\' | ifcsift split --by Name -o out
    assert_files A_B.ifc a_b-2.ifc a_b-3.ifc a_b-4.ifc a_b-5.ifc no-value-2.ifc \
        $'a\xcc\x88.ifc' Ä-2.ifc ä-3.ifc Ж.ifc ж-2.ifc з.ifc
    assert_contains "$(cat out/a_b-2.ifc)" "'a_b-2'"
}

@test "a long name is cut between characters" {
    local long
    long=$(printf '\\X\\FC%.0s' {1..300})
    named "x${long}1" "x${long}2" | ifcsift split --by Name -o out
    long=x$(printf 'ü%.0s' {1..49})
    assert_files "$long.ifc" "$long-2.ifc"
}

@test "the input is never replaced, and then nothing is written" {
    mkdir out
    cp plant.ifc out/Power.ifc
    ln -s out/Power.ifc link.ifc
    run -2 ifcsift split --by system.Name link.ifc -o out
    assert_output_contains "out/Power.ifc is the input"
    run -2 ifcsift split --by system.Name -o out <out/Power.ifc
    assert_files Power.ifc
    cmp plant.ifc out/Power.ifc
}

@test "a file that cannot be written whole is left as it was" {
    mkdir out
    echo old >out/Level_1.ifc
    run -2 bash -c 'trap "" XFSZ; ulimit -f 8; ifcsift split --by storey.Name plant.ifc -o out'
    assert_files Level_1.ifc
    assert_equal "$(cat out/Level_1.ifc)" old
}

@test "a thousand files under a limit of 256 open ones" {
    seq 1000 | sed "s/.*/#&=IFCPIPESEGMENT('&',\$,'&',\$,\$,\$,\$,\$,\$);/" | model >in.ifc
    (ulimit -n 256 && ifcsift split -q --by Name in.ifc -o out)
    assert_files {1..1000}.ifc
    assert_equal "$(records out/999.ifc)" "$(grep '^#999=' in.ifc)"
}

@test "no match is exit 1, and makes no folder" {
    run -1 ifcsift split --by Name -s IfcDoor plant.ifc -o out
    [[ ! -e out ]]
}

@test "a path that no match has gives a warning" {
    run -0 ifcsift split --by Pset_Nope.Size plant.ifc -o out
    assert_output_contains "no match has a value for Pset_Nope.Size"
    assert_files no-value.ifc
}

@test "bad usage is exit 2" {
    run -2 ifcsift split plant.ifc -o out
    assert_output_contains "needs --by PATH"
    run -2 ifcsift split --by Name plant.ifc
    assert_output_contains "needs -o DIR"
    run -2 ifcsift split --by 'type..Name' plant.ifc -o out
    assert_output_contains "^"
    run -2 ifcsift split --by Name plant.ifc -o plant-2x3.ifc
    assert_output_contains "cannot create the folder"
    [[ ! -e out ]]
}

@test "a file that is not IFC needs -s" {
    printf '%s\n' "#1=POINT();" "#2=LINE(#1);" "#3=RING();" | model MADE_UP >in.stp
    run -2 ifcsift split --by class in.stp -o out
    ifcsift split --by class -s 'LINE, RING' in.stp -o out
    assert_equal "$(records out/LINE.ifc)" $'#1=POINT();\n#2=LINE(#1);'
}

@test "a path that ends at a record splits by record, under names that do not depend on ids" {
    cat >records <<'EOF'
#1=IFCPUMP('g1',$,$,$,$,$,$,$,$);
#2=IFCFAN('g2',$,$,$,$,$,$,$,$);
#3=IFCBUILDINGSTOREY('g3',$,'Ground',$,$,$,$,$,$,$);
#4=IFCBUILDINGSTOREY('g4',$,'Ground',$,$,$,$,$,$,$);
#5=IFCBUILDING('g5',$,'Mill',$,$,$,$,$,$,$,$,$);
#6=IFCBUILDING('g6',$,'Barn',$,$,$,$,$,$,$,$,$);
#7=IFCRELAGGREGATES('g7',$,$,$,#5,(#3));
#8=IFCRELAGGREGATES('g8',$,$,$,#6,(#4));
#9=IFCRELCONTAINEDINSPATIALSTRUCTURE('g9',$,$,$,(#1),#3);
#10=IFCRELCONTAINEDINSPATIALSTRUCTURE('g10',$,$,$,(#2),#4);
EOF
    model <records >in.ifc
    run -0 ifcsift split --by storey in.ifc -o out
    assert_output_contains 'out/Ground_Mill.ifc: 1 match with "Ground" (Mill)'
    assert_files Ground_Barn.ifc Ground_Mill.ifc
    ifcsift extract IfcPump in.ifc | cmp - out/Ground_Mill.ifc
    rm -r out && ifcsift split --by storey.Name in.ifc -o out
    assert_files Ground.ifc
    rm -r out && sed s/Barn/Mill/ in.ifc | ifcsift split --by storey -o out
    assert_files Ground_g3.ifc Ground_g4.ifc
    rm -r out && sed "s/Barn/Mill/; s/'g4'/'g3'/" in.ifc | ifcsift split --by storey -o out
    assert_files Ground_3.ifc Ground_4.ifc
}

@test "numbers that differ only by rounding noise or by unit share a file" {
    {
        echo "#1=IFCPROJECT('g1',\$,\$,\$,\$,\$,\$,\$,#2);"
        echo '#2=IFCUNITASSIGNMENT((#3));#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);'
        echo '#4=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);'
        for value in '32.),$' '31.999999999999996),$' '0.032),#4' '32.001),$'; do
            n=$((${n:-0} + 10))
            echo "#${n}0=IFCPIPESEGMENT('p$n',\$,\$,\$,\$,\$,\$,\$,\$);"
            echo "#${n}1=IFCPROPERTYSINGLEVALUE('Bore',\$,IFCLENGTHMEASURE($value);"
            echo "#${n}2=IFCPROPERTYSET('s$n',\$,'Own',\$,(#${n}1));"
            echo "#${n}3=IFCRELDEFINESBYPROPERTIES('r$n',\$,\$,\$,(#${n}0),#${n}2);"
        done
    } | model >in.ifc
    run -0 ifcsift split --by Own.Bore in.ifc -o out
    assert_output_contains '3 matches with "32"'
    assert_files 32.ifc 32_001.ifc
}

@test "an element is in the file of a system that only its port or its assembly is in" {
    model >in.ifc <<'EOF'
#1=IFCBOILER('g1',$,$,$,$,$,$,$,$);
#2=IFCDISTRIBUTIONPORT('g2',$,$,$,$,$,$,$,$,$);
#3=IFCRELNESTS('g3',$,$,$,#1,(#2));
#4=IFCDISTRIBUTIONSYSTEM('g4',$,'Gas',$,$,$,$);
#5=IFCRELASSIGNSTOGROUP('g5',$,$,$,(#2),$,#4);
#6=IFCELEMENTASSEMBLY('g6',$,$,$,$,$,$,$,$,$);
#7=IFCPUMP('g7',$,$,$,$,$,$,$,$);
#8=IFCRELAGGREGATES('g8',$,$,$,#6,(#7));
#9=IFCDISTRIBUTIONSYSTEM('g9',$,'Brine',$,$,$,$);
#10=IFCRELASSIGNSTOGROUP('g10',$,$,$,(#6),$,#9);
EOF
    ifcsift split --by system -s flow in.ifc -o out
    assert_files Brine.ifc Gas.ifc
    assert_equal "$(records out/Gas.ifc)" "$(records in.ifc | head -5)"
    assert_equal "$(records out/Brine.ifc)" "$(records in.ifc | tail -5)"
}

@test "products that are in no file give a warning, unless -s or --drop left them out" {
    model >in.ifc <<'EOF'
#1=IFCPUMP('g1',$,'A',$,$,$,$,$,$);
#2=IFCSPACE('g2',$,'B',$,$,$,$,$,$,$,$);
#3=IFCDISTRIBUTIONPORT('g3',$,$,$,$,$,$,$,$,$);
#4=IFCPUMPSKID('0Skid00000000000000001',$,$,$,$,$,$,$);
EOF
    run -0 ifcsift split --by Name --drop ports in.ifc -o out
    assert_output_contains "2 products are in no file"
    assert_output_contains "IfcSpace (1), IFCPUMPSKID (1); to add a class, give -s 'IfcElement, IfcSpace'"
    run -0 ifcsift split --by Name -s 'IfcElement, IfcSpace' in.ifc -o out
    refute_output_contains "in no file"
    assert_files A.ifc B.ifc
}

@test "each of many small files is the extract of its element" {
    local file drop guid
    for file in plant.ifc plant-2x3.ifc; do
        # Spaces make every list of members a long one.
        sed -E "/IFCREL/s/,#([0-9]+)\)/,$(printf '%600s' '')#\1)/" "$file" >long.ifc
        for drop in coverings ports,properties,context-geometry; do
            rm -rf out
            ifcsift split -q --by GlobalId --drop "$drop" long.ifc -o out
            for guid in $(ifcsift grep --guids IfcElement long.ifc | grep -v '[$_]'); do
                ifcsift extract -q "$guid" --drop "$drop" long.ifc | cmp - "out/$guid.ifc"
            done
        done
    done
}

@test "a failure among many small files leaves those before it, and no others" {
    named a{10..49} >many.ifc
    mkdir -p out/a13.ifc
    run -2 --separate-stderr ifcsift split --by Name many.ifc -o out
    assert_stderr_contains "cannot write out/a13.ifc: it is a folder"
    assert_files a1{0..3}.ifc
}

@test "among many small files, an IFC2X3 system that would have no member is left out" {
    local id
    {
        for id in {10..29}; do
            echo "#$id=IFCFLOWSEGMENT('$id',\$,'p$id',\$,\$,\$,\$,\$);"
        done
        echo "#1=IFCSYSTEM('1',\$,'Circuit',\$,\$);"
        echo "#2=IFCSYSTEM('2',\$,'Plant',\$,\$);"
        echo "#3=IFCRELASSIGNSTOGROUP('3',\$,\$,\$,(#10,#11),\$,#1);"
        echo "#4=IFCRELASSIGNSTOGROUP('4',\$,\$,\$,(#11,#12),\$,#2);"
        echo "#5=IFCRELAGGREGATES('5',\$,\$,\$,#2,(#1));"
    } | model IFC2X3 >groups.ifc
    ifcsift split -q --by Name groups.ifc -o out
    run -0 grep -l Plant out/p1{0,1,2,3}.ifc
    assert_output "$(printf 'out/p1%s.ifc\n' 1 2)"
    for id in 10 11 12 13; do
        ifcsift extract -q "#$id" groups.ifc | cmp - "out/p$id.ifc"
    done
}
