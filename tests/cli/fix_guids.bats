#!/usr/bin/env bats
# shellcheck disable=SC2016  # $ is STEP's unset value.
load helpers

# walls GLOBAL_ID...: a model of walls #1, #2 and so on, with these STEP values as their GlobalIds.
walls() {
    local n=0 each
    for each; do
        echo "#$((++n))=IFCWALL($each,\$,'Wall',\$,\$,\$,\$,\$,.USERDEFINED.);"
    done | model >m.ifc
}

global_ids() {
    records "$1" | cut -d"'" -f2
}

GOOD=1IyAjC4UyIu80Gwxr09_fV

@test "the first keeps a repeated GlobalId, and the others get their own" {
    walls "'$GOOD'" "'$GOOD'" "'$GOOD'" "'short'" "'short'" "''" '$' "'4IyAjC4UyIu80Gwxr09_fV'"
    run -0 ifcsift fix --guids m.ifc -o out.ifc
    assert_output_contains "replaced 7 GlobalIds (5 malformed, 2 repeated)"
    assert_equal "$(global_ids out.ifc | head -1)" $GOOD
    assert_equal "$(global_ids out.ifc | sort -u | grep -cE '^[0-3][0-9A-Za-z_$]{21}$')" 8
    ifcsift fix --guids -j 1 <m.ifc | cmp - out.ifc
    ifcsift fix --guids out.ifc | cmp - out.ifc
}

@test "a UUID in hex becomes the same UUID, unless a record has that" {
    walls "'{FFFFFFFF-FFFF-FFFF-FFFF-FFFFFFFFFFFF}'" "'00000000-0000-0000-0000-0000000000c1'" \
        "'8000000000000000000000000000000a'" "'8000000000000000000000000000000A'" \
        "'00000000000000000000000000000001'" "'0000000000000000000001'"
    ifcsift fix --guids m.ifc -o out.ifc
    assert_equal "$(global_ids out.ifc | sed -n '1,3p;6p' | xargs)" \
        '3$$$$$$$$$$$$$$$$$$$$$ 0000000000000000000031 200000000000000000000A 0000000000000000000001'
    assert_equal "$(global_ids out.ifc | sort -u | wc -l)" 6
}

@test "the change list applies by set --from, once" {
    walls "'$GOOD'" "'$GOOD'" "'short'" "'short'" "''" '$' "'00000000-0000-0000-0000-0000000000c1'"
    ifcsift fix --guids --log list.csv m.ifc -o out.ifc
    assert_contains "$(cat list.csv)" "$GOOD,2,IfcWall,GlobalId,$GOOD,"
    ifcsift set --from list.csv m.ifc | cmp - out.ifc
    ifcsift set --from list.csv out.ifc | cmp - out.ifc
}

@test "GlobalIds stay without --guids, and outside -s" {
    walls "'a'" "'b'"
    assert_equal "$(global_ids <(ifcsift fix m.ifc) | xargs)" "a b"
    ifcsift fix --guids -s '#2' m.ifc -o out.ifc
    assert_equal "$(global_ids out.ifc | awk '{ print length }' | xargs)" "1 22"
}

@test "check names the remedy" {
    walls "'$GOOD'" "'$GOOD'" "'short'"
    assert_equal "$(ifcsift check m.ifc | grep -c 'ifcsift fix --guids')" 2
}
