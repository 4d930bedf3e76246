#!/usr/bin/env bats
# table: columns with a unit, --sort, and the width of a terminal.
# shellcheck disable=SC2016  # a $ in a record is meant as it stands.

load helpers

# pipe ID NAME VALUE [PROPERTY] takes the ids from ID to ID + 3.
pipe() {
    echo "#$1=IFCPIPESEGMENT('$(printf %022d "$1")',\$,$2,\$,\$,\$,\$,'$1',\$);"
    echo "#$(($1 + 1))=IFCPROPERTYSINGLEVALUE('${4:-Run}',\$,$3,\$);"
    echo "#$(($1 + 2))=IFCPROPERTYSET(\$,\$,'Size',\$,(#$(($1 + 1))));"
    echo "#$(($1 + 3))=IFCRELDEFINESBYPROPERTIES(\$,\$,\$,\$,(#$1),#$(($1 + 2)));"
}

# metres [PREFIX]: a project with that unit of length.
metres() {
    echo '#900=IFCPROJECT($,$,$,$,$,$,$,$,#901);#901=IFCUNITASSIGNMENT((#902));'
    echo "#902=IFCSIUNIT(*,.LENGTHUNIT.,${1:-\$},.METRE.);"
}

setup() {
    enter_scratch
    {
        metres .MILLI.
        pipe 10 "'DN100'" 'IFCLENGTHMEASURE(254.)'
        pipe 20 "'dn20'" 'IFCLENGTHMEASURE(1270.)'
        pipe 30 '$' 'IFCLENGTHMEASURE(-25.4)'
        pipe 40 "'DN100'" '$'
    } | model >mm.ifc
    { metres && pipe 50 "'DN25'" 'IFCLENGTHMEASURE(0.508)'; } | model >m.ifc
}

tags() {
    ifcsift table pipes -c Tag "$@" | sed 1d | xargs
}

@test "a column is converted to its unit, from each file's own" {
    run -0 ifcsift table pipes -c 'Size.Run [in],"Size"."Run"[ cm ],Size.Run' --si mm.ifc m.ifc
    assert_output 'Size.Run [in],"""Size"".""Run"" [cm]",Size.Run [m]' \
        10,25.4,0.254 50,127,1.27 -1,-2.54,-0.0254 ,, 20,50.8,0.508
}

@test "groups and sums have units" {
    run -0 ifcsift table 'pipes, Size.Run>0' --group-by 'Size.Run [in]' --sum 'Size.Run [m]' mm.ifc m.ifc
    assert_output 'Size.Run [in],Size.Run [m],count,missing' 10,0.254,1,0 20,0.508,1,0 50,1.27,1,0
}

@test "a unit that does not fit is an error, before any row" {
    run -2 ifcsift table pipes -c 'Size.Run [kg]' mm.ifc
    assert_output 'ifcsift: mm.ifc:10: Size.Run [kg]: that unit does not fit the value of #10, which can be given in m'
    run -2 ifcsift table pipes --sum 'Size.Run [mmm]' mm.ifc
    assert_output_contains 'that unit is unknown; did you mean mm?'
    run -2 ifcsift table pipes -c 'Name [mm]' mm.ifc
    assert_output_contains 'its values are not numbers'
    pipe 10 '$' 'IFCREAL(5.)' | model >bare.ifc
    run -2 ifcsift table pipes -c 'Size.Run [mm]' bare.ifc
    assert_output_contains 'its values have no unit'
}

@test "brackets may be part of a property's name" {
    { pipe 10 '$' 'IFCREAL(5.)' 'Run [mm]' && pipe 20 '$' "IFCLABEL('x')" 'Note [old]'; } | model >b.ifc
    run -0 ifcsift table pipes -c 'Size.Run [mm],Size.Note [old]' b.ifc
    assert_output 'Size.Run [mm],Size.Note [old]' 5, ,x
}

@test "set --from reads a heading with a unit" {
    ifcsift table pipes -c 'GlobalId,Size.Run [in]' mm.ifc | sed 's/,50$/,100/' >t.csv
    run -0 ifcsift set -q --from t.csv --dry-run mm.ifc
    assert_output GlobalId,id,class,path,old,new,source \
        0000000000000000000020,20,IfcPipeSegment,Size.Run,1270,2540,t.csv:3
}

@test "text is sorted naturally and stably, with no value last" {
    [[ $(tags --sort Name mm.ifc m.ifc) == "20 50 10 40 30" ]]
    [[ $(tags --sort -Name mm.ifc m.ifc) == "10 40 50 20 30" ]]
    [[ $(tags --sort Name --sort -Tag mm.ifc) == "20 40 10 30" ]]
}

@test "numbers are sorted by size, across units, from a pipe too" {
    [[ $(tags --sort Size.Run mm.ifc m.ifc) == "30 10 50 20 40" ]]
    [[ $(gzip <mm.ifc | tags --sort '-Size.Run [m]') == "20 10 30 40" ]]
}

@test "many rows sort as sort(1) has them, on any number of threads" {
    seq 3000 | awk '{ print "#" $1 "=IFCPIPESEGMENT($,$,\047P" $1 * 7919 % 1009 "\047,$,$,$,$,$,$);" }' |
        model >many.ifc
    ifcsift table pipes -c Name,id many.ifc | sed 1d | sort -s -t, -k1.2,1nr >expected
    for threads in 1 3; do
        ifcsift table pipes -c Name,id --sort -Name -j$threads many.ifc | sed 1d | cmp - expected
    done
}

@test "a take-off is sorted by its own columns" {
    run -0 ifcsift table pipes --group-by Name --sum 'Size.Run [m]' --sort -count,-Size.Run mm.ifc
    assert_output 'Name,Size.Run [m],count,missing' DN100,0.254,2,1 dn20,1.27,1,0 ,-0.0254,1,0
    run -2 ifcsift table pipes --group-by Name --sort Tag mm.ifc
    assert_output_contains '--sort Tag: a take-off is sorted by its own columns'
}

@test "a mistyped path of --sort is warned of" {
    run -0 ifcsift table pipes --sort Size.Rnu mm.ifc
    assert_output_contains 'did you mean Run?'
}

@test "a table fits a terminal, and says how" {
    command -v script >/dev/null || skip "no script(1)"
    {
        pipe 10 "'Copper pipe, hard drawn, insulated:1001'" 'IFCREAL(1234.56789012345)'
        pipe 20 "'Short'" 'IFCREAL(7.5)'
    } | model >t.ifc
    table='ifcsift table pipes -c GlobalId,class,Name,Description,Size.Run t.ifc'
    run -0 on_terminal "NO_COLOR=1 COLUMNS=60 $table"
    assert_output 'GlobalId                Name                        Size.Run' \
        '0000000000000000000010  Copper pi…ted:1001  1234.56789012345' \
        '0000000000000000000020  Short                  7.5' '' \
        'In every row: class=IfcPipeSegment. Shortened at … to fit.' \
        'Empty: Description. --format csv shows all.'
    run -0 on_terminal "NO_COLOR=1 COLUMNS=50 $table"
    assert_output_contains 'Size.Run.'
    refute_output_contains 1234
    run -0 on_terminal "NO_COLOR=1 COLUMNS=120 $table"
    refute_output_contains 'shows all'
}

@test "a workbook is not written to a terminal" {
    command -v script >/dev/null || skip "no script(1)"
    for stage in 'table pipes' check 'diff mm.ifc'; do
        run on_terminal "ifcsift $stage --format xlsx m.ifc"
        assert_output_contains 'xlsx is not written to a terminal'
    done
    run -0 on_terminal 'ifcsift table pipes m.ifc -o t.xlsx'
    [[ $(head -c2 t.xlsx) == PK ]]
}
