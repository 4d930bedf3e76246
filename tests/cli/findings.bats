#!/usr/bin/env bats
# shellcheck disable=SC2016,SC2154  # A $ is STEP's, and bats sets stderr.
# How check presents its findings: on a terminal, with -c, and in the format that -o ends in.
load helpers

# COUNT materials without a name, each a finding.
nameless() {
    seq "$1" | sed 's/.*/#&=IFCMATERIAL($,$,$);/' | model >m.ifc
}

@test "a terminal gets one entry for a cause, with its count, examples and remedy" {
    NO_COLOR=1 COLUMNS=80 run on_terminal 'ifcsift check -q plant.ifc'
    assert_output_contains "7 errors: USERDEFINED needs a label [CorrectPredefinedType]"
    assert_output_contains '  > `ifcsift fix` mends it'
    assert_output_contains 'add `| less`'
    ((${#lines[@]} <= 46))
    assert_contains "${lines[0]}" "errors: "
    refute_output_contains $'\033'
}

@test "a terminal gets the demand of a specification once, and then what was found" {
    cp "$BATS_TEST_DIRNAME/../../fixtures/handover.ids" demands.ids
    NO_COLOR=1 COLUMNS=200 run on_terminal 'ifcsift check -q --only H1 --require demands.ids plant.ifc'
    assert_contains "${lines[0]}" "NominalDiameter must be at least 0.032 m and at most 0.065 m"
    assert_contains "${lines[1]}" "NominalDiameter is 0.025 m"
    assert_equal "${#lines[@]}" 2
}

@test "a shortened example of a specification keeps what was found" {
    cp "$BATS_TEST_DIRNAME/../../fixtures/handover.ids" demands.ids
    NO_COLOR=1 COLUMNS=50 run on_terminal 'ifcsift check -q --require demands.ids plant.ifc'
    assert_output_contains "it is 0.025 m"
}

@test "a summary of several IDS files says which one a specification is from" {
    cp "$BATS_TEST_DIRNAME/../../fixtures/handover.ids" a.ids
    cp a.ids b.ids
    run -1 ifcsift check -q --only H2 --require a.ids --require b.ids --summary plant.ifc
    assert_contains "${lines[0]}" " a.ids: H2 "
    assert_contains "${lines[1]}" " b.ids: H2 "
}

@test "a terminal gets colour, and a pipe gets every finding" {
    nameless 3000
    run on_terminal 'ifcsift check -q --only schema m.ifc'
    assert_contains "${lines[0]}" $'3000 \033[1;31merrors:'
    assert_equal "$(grep -c IfcMaterial <<<"$output")" 21
    run on_terminal 'ifcsift check -q --only schema m.ifc | wc -l'
    assert_output_contains 3000
}

@test "under --gate the entries go to the terminal on standard error" {
    nameless 3000
    NO_COLOR=1 run on_terminal 'ifcsift check -q --gate --only schema m.ifc >out.ifc'
    assert_contains "${lines[0]}" "3000 errors: IfcMaterial.Name is"
    assert_output_contains '2>findings.txt'
}

@test "a few findings are shown whole, with no hint" {
    NO_COLOR=1 run on_terminal 'ifcsift check -q --only where -s IfcValve plant.ifc'
    assert_output_contains '2JrXBm$TBhGQuC5tfiHmUi'
    refute_output_contains less
}

@test "too many causes for two screens are counted, errors first" {
    { seq 300 | sed 's/.*/#&=IFCNOVELTY&();/' && echo "#900=IFCPIPEFITTING('0000000000000000000001',\$,\$,\$,\$,\$,\$,\$,\$);"; } | model >m.ifc
    NO_COLOR=1 COLUMNS=60 run on_terminal 'ifcsift check -q --only schema,flow m.ifc'
    ((${#lines[@]} <= 46))
    local shown
    shown=$(grep -c '^1 error: ' <<<"$output")
    assert_output_contains "more causes: $((300 - shown)) errors, "
    assert_equal "$(tr -d '\r' <<<"$output" | awk 'length > 60')" ""
}

@test "each of several files is named on a terminal" {
    NO_COLOR=1 run on_terminal 'ifcsift check -q --only where plant.ifc plant-2x3.ifc'
    assert_contains "${lines[0]}" plant.ifc
    assert_output_contains plant-2x3.ifc
}

@test "-c adds columns after those of CSV, and to JSON Lines and text" {
    local check=(ifcsift check -q --only open-end -c 'class,storey.Name' -c id)
    run -0 "${check[@]}" --format csv plant.ifc
    assert_equal "${lines[0]}" "file,line,id,class,guid,severity,group,rule,message,class (2),storey.Name,id (2)"
    local owner
    owner=$(sed -E 's/.*this port of #([0-9]+) .*/\1/' <<<"${lines[1]}")
    assert_equal "$(cut -d'"' -f3 <<<"${lines[1]}")" ",$(ifcsift table "#$owner" -c class,storey.Name,id plant.ifc | tail -1)"
    run -0 "${check[@]}" --format jsonl plant.ifc
    assert_contains "${lines[0]}" "\"id (2)\":$owner}"
    run -0 "${check[@]}" plant.ifc
    assert_contains "${lines[0]}" ", id (2)=$owner) [open-end]"
    run -0 ifcsift check -q --only syntax -c Name --format csv plant.ifc
    assert_output file,line,id,class,guid,severity,group,rule,message,Name
}

@test "a misspelt path of -c is warned of" {
    run -0 --separate-stderr ifcsift check --only open-end -c Nmae plant.ifc
    assert_stderr_contains Nmae
}

@test "the ending of -o chooses html, bcf or sarif" {
    for name in r.html r.bcf r.bcfzip r.sarif; do
        run -1 ifcsift check plant.ifc -o $name
    done
    assert_equal "$(head -1 r.html)" "<!DOCTYPE html>"
    assert_equal "$(head -c 2 r.bcf)" PK
    cmp r.bcf r.bcfzip
    assert_contains "$(head -1 r.sarif)" '{"version":"2.1.0"'
}

@test "what cannot be written is refused before the model is read" {
    run -2 ifcsift check --summary -o r.html missing.ifc
    assert_output_contains "--summary writes a table"
    run -2 ifcsift check --list-rules --format sarif
    assert_output_contains "--list-rules writes a table"
    run -2 ifcsift check --summary -c Name missing.ifc
    assert_output_contains "-c adds columns to findings"
    run -2 ifcsift check --gate --format bcf missing.ifc -o out.ifc
    assert_output_contains "where bcf cannot go"
    run -2 ifcsift check -c 'type..' missing.ifc
    refute_output_contains missing.ifc
    run on_terminal 'ifcsift check --format bcf plant.ifc'
    assert_output_contains "bcf is not written to a terminal"
}
