#!/usr/bin/env bats
load helpers

valves() {
    model <<'EOF'
#1=IFCCARTESIANPOINT((0.,0.,-1.#IND));
#2=IFCAXIS2PLACEMENT3D(#1,$,$);
#3=IFCLOCALPLACEMENT($,#2);
#4 = IfcValve('0Valve0000000000000001', /* no owner */ $,
  'Ventil \X2\00E4\X0\ ''A''',$,$,#3,$,$,.CHECK.);
/* #5=IFCVALVE('in a comment'); */
#6=IFCVALVE('0Valve0000000000000002',$,'#7=IFCVALVE(;',$,$,$,$,$,$);
#8=IFCPUMP('0Pump00000000000000001',$,'P',$,$,$,$,$,$);
#9=IFCPUMPTYPE('0PumpType0000000000001',$,'T',$,$,$,$,$,$,.SUMPPUMP.);
#10=IFCPROPERTYSINGLEVALUE('Open',$,IFCBOOLEAN(.T.),$);
EOF
}

setup() {
    enter_scratch
    valves >m.ifc
}

@test "grep prints each match on one line, as written but for breaks and comments" {
    run -0 ifcsift grep IfcValve m.ifc
    assert_output <<'EOF'
#4 = IfcValve('0Valve0000000000000001',  $,  'Ventil \X2\00E4\X0\ ''A''',$,$,#3,$,$,.CHECK.);
#6=IFCVALVE('0Valve0000000000000002',$,'#7=IFCVALVE(;',$,$,$,$,$,$);
EOF
}

@test "grep -c counts, and no match is exit 1" {
    run -0 ifcsift grep -c IfcDistributionFlowElement m.ifc
    assert_output 3
    run -1 --separate-stderr ifcsift grep -c IfcWall m.ifc
    assert_output 0
}

@test "grep -n gives the same lines from a file, a pipe and gzip, streamed or not" {
    gzip -k m.ifc
    for query in IfcDistributionFlowElement 'IfcValve, IfcPump'; do
        expected=$(printf '%s\n' 11:0Valve0000000000000001 14:0Valve0000000000000002 \
            15:0Pump00000000000000001)
        assert_equal "$(ifcsift grep -n --guids "$query" m.ifc)" "$expected"
        assert_equal "$(ifcsift grep -n --guids "$query" m.ifc.gz)" "$expected"
        assert_equal "$(tr '\n' '\r' <m.ifc | ifcsift grep -n --guids "$query")" "$expected"
    done
}

@test "grep -v ranges over products and their types" {
    for query in IfcValve 'Name=/Ventil|#7/'; do
        run -0 ifcsift grep -v --guids "$query" m.ifc
        assert_output 0Pump00000000000000001 0PumpType0000000000001
    done
}

@test "grep --json names attributes and decodes text" {
    run -0 ifcsift grep --json '#4 + #1 + #10' m.ifc
    assert_output <<'EOF'
{"id":1,"class":"IfcCartesianPoint","Coordinates":[0,0,"-1.#IND"]}
{"id":4,"class":"IfcValve","GlobalId":"0Valve0000000000000001","OwnerHistory":null,"Name":"Ventil ä 'A'","Description":null,"ObjectType":null,"ObjectPlacement":{"ref":3},"Representation":null,"Tag":null,"PredefinedType":"CHECK"}
{"id":10,"class":"IfcPropertySingleValue","Name":"Open","Description":null,"NominalValue":{"type":"IfcBoolean","value":true},"Unit":null}
EOF
}

@test "grep --json names no attribute where the count is wrong or the class unknown" {
    model AUTOMOTIVE_DESIGN >m.stp <<<"#1=(A(-007,((),(1.5)))B('x'));"
    run -0 ifcsift grep --json '#1' m.stp
    assert_output '{"id":1,"class":"","parts":[{"class":"A","attributes":[-7,[[],[1.5]]]},{"class":"B","attributes":["x"]}]}'
    model >short.ifc <<<"#1=IFCVALVE('g',\$);"
    run -0 ifcsift grep --json -Hn IfcValve short.ifc
    assert_output '{"id":1,"class":"IfcValve","attributes":["g",null],"file":"short.ifc","line":8}'
}

@test "grep --depth adds what is referred to, in file order" {
    assert_equal "$(ifcsift grep --depth 2 '#4' m.ifc | cut -c1-2 | xargs)" "#2 #3 #4"
    assert_equal "$(ifcsift grep -c --depth 9 '#4' m.ifc)" 1
}

@test "grep names files as grep does" {
    run -0 ifcsift grep -c IfcPump m.ifc m.ifc
    assert_output m.ifc:1 m.ifc:1
    run -0 ifcsift grep -ch IfcPump m.ifc m.ifc
    assert_output 1 1
    run -0 ifcsift grep -cH IfcPump <m.ifc
    assert_output "(standard input):1"
    run -0 ifcsift grep -l IfcWall m.ifc plant.ifc
    assert_output plant.ifc
}

@test "grep goes on past a bad file, and exits 2 unless -q has matched" {
    run -2 --separate-stderr ifcsift grep -c IfcPump missing.ifc m.ifc
    assert_output m.ifc:1
    assert_stderr_contains "missing.ifc"
    run -0 --separate-stderr ifcsift grep -q IfcPump missing.ifc m.ifc
    assert_output ""
}

@test "grep -q, -l and -m leave the rest of the file unread" {
    head -n 15 m.ifc >cut.ifc
    run -0 ifcsift grep -q IfcDistributionFlowElement cut.ifc
    run -0 ifcsift grep -l IfcDistributionFlowElement cut.ifc
    run -0 ifcsift grep -m2 -c IfcDistributionFlowElement cut.ifc
    assert_output 2
}

@test "grep prints lines before an error, but no count" {
    head -n 15 m.ifc >cut.ifc
    run -2 --separate-stderr ifcsift grep --guids IfcFlowMovingDevice cut.ifc
    assert_output 0Pump00000000000000001
    assert_stderr_contains "cut.ifc:15: truncated"
    run -2 --separate-stderr ifcsift grep -c IfcFlowMovingDevice cut.ifc
    assert_output ""
}

@test "grep prints its first line before its input ends" {
    mkfifo in out
    ifcsift grep --guids IfcFlowMovingDevice <in >out 3>&- &
    exec 8>in 9<out
    head -n 15 m.ifc >&8
    read -r -t 20 first <&9
    tail -n +16 m.ifc >&8
    exec 8>&-
    wait $!
    assert_equal "$first" 0Pump00000000000000001
}

@test "grep needs no temporary file for a large stream" {
    need_posix "Wine itself cannot start without TMPDIR"
    { records plant.ifc && yes '#1=IFCDIRECTION((0.,0.,1.));' | head -n 700000; } | model >big.ifc
    gzip -1 big.ifc
    export TMPDIR=/nonexistent
    assert_equal "$(ifcsift grep -c IfcPipeSegment big.ifc.gz)" \
        "$(grep -c '=IFCPIPESEGMENT(' plant.ifc)"
    run -2 ifcsift extract pipes big.ifc.gz
    assert_output_contains /nonexistent
}

@test "grep colours only when asked to or on a terminal" {
    run -0 ifcsift grep --color=always IfcPump m.ifc
    assert_output_contains $'\033[1;36m#8=IFCPUMP\033[0m('
    run -0 ifcsift grep --color IfcPump m.ifc
    refute_output_contains $'\033'
}
