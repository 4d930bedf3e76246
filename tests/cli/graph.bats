#!/usr/bin/env bats
# shellcheck disable=SC2154,SC2016,SC1003  # bats sets stderr, and STEP is full of $ and \.

load helpers

need_dot() {
    command -v dot >/dev/null || skip "no Graphviz"
}

# pair DIRECTION DIRECTION [RECORD...]: two pipes, linked by a port of each mechanism.
pair() {
    {
        cat <<END
#1=IFCPIPESEGMENT('a',\$,'${NAME:-One}',\$,\$,\$,\$,\$,\$);
#2=IFCPIPESEGMENT('b',\$,'Two',\$,\$,\$,\$,\$,\$);
#3=IFCDISTRIBUTIONPORT('c',\$,\$,\$,\$,\$,\$,$1,\$,\$);
#4=IFCDISTRIBUTIONPORT('d',\$,\$,\$,\$,\$,\$,$2,\$,\$);
#5=IFCRELNESTS('e',\$,\$,\$,#1,(#3));
#6=IFCRELCONNECTSPORTTOELEMENT('f',\$,\$,\$,#4,#2);
#7=IFCRELCONNECTSPORTS('g',\$,\$,\$,#3,#4,\$);
END
        printf '%s\n' "${@:3}"
    } | model
}

edges() {
    ifcsift graph -q | grep -e '->'
}

@test "an edge runs from source to sink, whichever way the link is written" {
    assert_equal "$(pair .SOURCE. .SINK. | edges)" "  n1 -> n2;"
    assert_equal "$(pair .SINK. .SOURCE. | edges)" "  n2 -> n1;"
    assert_equal "$(pair .SOURCEANDSINK. .SOURCE. | edges)" "  n2 -> n1;"
    assert_equal "$(pair .SINK. '$' | edges)" "  n2 -> n1;"
}

@test "ports that do not say, or that disagree, give no arrow" {
    for direction in '$' .SOURCEANDSINK. .SOURCE. .SINK.; do
        assert_equal "$(pair "$direction" "$direction" | edges)" "  n1 -> n2 [dir=none];"
    done
}

@test "a link that is stated twice is one edge" {
    assert_equal "$(pair .SOURCE. .SINK. "#8=IFCRELCONNECTSPORTS('h',\$,\$,\$,#4,#3,\$);" | edges)" \
        "  n1 -> n2;"
}

@test "a link that leaves the selection ends in a node that is not selected" {
    run -0 --separate-stderr ifcsift graph --format jsonl -s Name=One < <(pair .SOURCE. .SINK.)
    assert_output <<'END'
{"kind":"node","id":1,"guid":"a","class":"IfcPipeSegment","means":"IfcPipeSegment","name":"One","systems":[],"open_ports":[],"selected":true}
{"kind":"node","id":2,"guid":"b","class":"IfcPipeSegment","means":"IfcPipeSegment","name":"Two","systems":[],"open_ports":[],"selected":false}
{"kind":"edge","from":1,"to":2,"from_port":3,"to_port":4,"directed":true,"leaves":true}
END
    assert_stderr_contains "1 element, 0 links and 0 open ends; 1 more link leaves the selection"
}

@test "a port with no owner is its own node, and a dangling link leaves an open end" {
    assert_equal "$(pair .SOURCE. .SINK. | grep -v '^#6' | edges)" "  n1 -> n4;"
    run -0 ifcsift graph < <(pair .SOURCE. .SINK. | grep -v '^#4')
    assert_output_contains "2 elements, 0 links and 1 open end"
}

@test "a stream and a chain give what a file gives" {
    for format in dot jsonl; do
        ifcsift graph --format "$format" plant-2x3.ifc >expected
        gzip <plant-2x3.ifc | ifcsift graph --format "$format" | cmp - expected
        ifcsift extract pipes plant.ifc | ifcsift graph --format "$format" >expected
        ifcsift extract pipes 'then' graph --format "$format" plant.ifc | cmp - expected
    done
}

@test "nothing to draw is exit 1, and a file that is not IFC exit 2" {
    run -1 ifcsift graph -s IfcWall plant.ifc
    assert_output_contains "the graph is empty"
    run -2 ifcsift graph < <(echo '#1=POINT();' | model MADE_UP)
    assert_output_contains "graph needs IFC"
}

@test "a system is split into clusters of eight connected components" {
    {
        seq -f "#%g=IFCPIPESEGMENT('a',\$,\$,\$,\$,\$,\$,\$,\$);" 17
        echo "#20=IFCSYSTEM('b',\$,'Drains',\$,\$);"
        echo "#21=IFCRELASSIGNSTOGROUP('c',\$,\$,\$,($(seq -s , -f '#%g' 17)),\$,#20);"
    } | model | ifcsift graph >out.dot
    assert_equal "$(grep -c 'label="Drains"' out.dot)" 3
    assert_equal "$(grep -c '^    n[0-9]* \[' out.dot)" 17
}

@test "Graphviz shows a name as it is" {
    need_dot
    NAME='"\\N&lt;<b>\X\1B\\' pair .SOURCE. .SINK. | ifcsift graph >out.dot
    run -0 --separate-stderr dot -Tsvg out.dot
    assert_output_contains ' &quot;\N&amp;lt;&lt;b&gt;\x1b\">' # the tooltip
    assert_equal "$stderr" ""
    assert_output_contains '>&quot;\N&amp;lt;&lt;b&gt;\x1b\</text>'
}

@test "Graphviz takes a very long name" {
    need_dot
    NAME=$(printf '\\X\\FC%.0s' {1..20000}) pair '$' '$' | ifcsift graph >out.dot
    run -0 --separate-stderr dot -Tsvg out.dot
    assert_equal "$stderr" ""
    assert_output_contains "üü...</text>"
}

@test "the picture in the docs has the nodes and edges of the bundled model" {
    assert_equal "$(sed -n 's/&#45;&gt;/ -> /;s|^<title>\(n[0-9].*\)</title>|\1|p' \
        "$ROOT/docs/network.svg" | sort)" \
        "$(ifcsift graph -q plant.ifc | grep -oE '^ +n[0-9]+( -> n[0-9]+)?' | sed 's/^ *//' | sort)"
}
