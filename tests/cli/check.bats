#!/usr/bin/env bats
# shellcheck disable=SC2016,SC2154  # A $ is STEP's, and bats sets stderr.
load helpers

STRICT=syntax,schema,where

# A fitting with a gap, on line 8.
gap() {
    model >m.ifc <<<"#12=IFCPIPEFITTING('0000000000000000000001',\$,\$,\$,\$,\$,\$,\$,.USERDEFINED.);"
}

# COUNT materials without a name, each a finding.
nameless() {
    seq "$1" | sed 's/.*/#&=IFCMATERIAL($,$,$);/' | model >m.ifc
}

@test "a finding names the place, the record, the remedy and the rule" {
    gap
    run -1 --separate-stderr ifcsift check --only $STRICT m.ifc
    assert_output 'm.ifc:8: error: #12 IfcPipeFitting 0000000000000000000001: PredefinedType is USERDEFINED, so ObjectType must say what this is; `ifcsift fix` mends it [IfcPipeFitting.CorrectPredefinedType]'
    assert_equal "$stderr" "check: 1 error, 0 warnings"
}

@test "fix repairs the findings that name it, and a clean model is exit 0 with no output" {
    for file in plant.ifc plant-2x3.ifc plant-4x3.ifc; do
        run -1 ifcsift check --only $STRICT $file
        run -0 ifcsift fix -q 'then' check -q --only $STRICT $file
        assert_output ""
    done
}

@test "JSON Lines starts with the fields of CSV, and null where there is none" {
    gap
    sed -i '1s/^/\xef\xbb\xbf/' m.ifc
    run -1 ifcsift check -q --only $STRICT --format jsonl m.ifc
    assert_contains "${lines[0]}" '{"file":"m.ifc","line":1,"id":null,"class":null,"guid":null,"severity":"error","group":"syntax","rule":"bom","message":"'
    assert_contains "${lines[1]}" '{"file":"m.ifc","line":8,"id":12,"class":"IfcPipeFitting","guid":"0000000000000000000001","severity":"error","group":"where","rule":"IfcPipeFitting.CorrectPredefinedType","message":"'
    run -1 ifcsift check -q --only $STRICT --format csv m.ifc m.ifc
    assert_equal "${#lines[@]}" 5
    assert_equal "${lines[0]}" file,line,id,class,guid,severity,group,rule,message
    assert_contains "${lines[1]}" m.ifc,1,,,,error,syntax,bom,
    run -0 ifcsift check -q --only syntax --format csv plant.ifc
    assert_output file,line,id,class,guid,severity,group,rule,message
}

@test "--summary counts by rule over all files" {
    nameless 3
    mv m.ifc n.ifc
    gap
    run -1 ifcsift check -q --only $STRICT --summary --format csv m.ifc n.ifc n.ifc
    assert_output count,severity,group,rule 6,error,schema,required \
        1,error,where,IfcPipeFitting.CorrectPredefinedType
}

@test "--only and --skip take groups, rules and what follows the dot in a rule, in any case" {
    gap
    for name in where ifcpipefitting.correctpredefinedtype CorrectPredefinedType; do
        run -1 ifcsift check --only $name m.ifc
        run -0 ifcsift check --only $STRICT --skip token --skip $name m.ifc
    done
    run -0 ifcsift check --only IfcPipeFittingType.WR1 m.ifc
}

@test "a name that would check nothing is refused" {
    run -2 ifcsift check --only shcema plant.ifc
    assert_output_contains "did you mean 'schema'?"
    run -2 ifcsift check --skip IfcPipeFiting.CorrectTypeAssigned plant.ifc
    assert_output_contains "did you mean 'IfcPipeFitting.CorrectTypeAssigned'?"
    run -2 ifcsift check --only IfcPlacementNotShared plant.ifc
    assert_output_contains "is not evaluated"
    run -2 ifcsift check --only profile plant.ifc
    assert_output_contains "needs --require"
    run -2 ifcsift check --only '' plant.ifc
}

@test "warnings give exit 1 only with --strict" {
    run -0 ifcsift check --only flow plant.ifc
    assert_output_contains ": warning: "
    run -1 ifcsift check --only flow --strict plant.ifc
}

@test "--gate passes a valid model on unchanged, with warnings on standard error" {
    ifcsift check -q --gate --skip where,bsi plant.ifc >out.ifc 2>err
    cmp out.ifc plant.ifc
    grep -q ': warning: ' err
}

@test "--gate writes nothing for a model that fails, and ends the chain" {
    echo old >out.ifc
    run -1 --separate-stderr ifcsift check -q --gate plant.ifc -o out.ifc
    assert_stderr_contains "[IfcValveType.CorrectPredefinedType]"
    assert_equal "$(cat out.ifc)" old
    run -1 --separate-stderr ifcsift check --gate --only flow --strict 'then' grep -c pipes plant.ifc
    assert_output ""
    run -2 ifcsift check 'then' grep pipes plant.ifc
}

@test "findings come in file order on any number of threads, with --gate too" {
    nameless 100000
    run -1 ifcsift check -j 1 --only schema m.ifc -o one
    assert_equal "$(cut -d: -f2 one | cksum)" "$(seq 8 100007 | cksum)"
    run -1 ifcsift check -j 7 --only schema m.ifc -o many
    cmp one many
    run -1 bash -c 'ifcsift check -q -j 7 --only schema --gate m.ifc 2>gated'
    cmp one gated
}

@test "a chain has the findings of its pipe, and the lines of its source" {
    local stages=(fix -q --keep-userdefined 'then' extract -q 'pipes, system="Chilled Water"')
    for file in plant.ifc plant-2x3.ifc; do
        ifcsift "${stages[@]}" $file | { ifcsift check -q --format csv || (($? == 1)); } >piped
        run ifcsift "${stages[@]}" 'then' check -q --format csv $file -o chained
        (($(wc -l <piped) > 2))
        assert_equal "$(cut -d, -f3- chained)" "$(cut -d, -f3- piped)"
        while IFS=, read -r _ line id _; do
            assert_contains "$(sed -n "${line}p" $file)" "#$id="
        done < <(grep ',[0-9]\+,[0-9]\+,' chained)
    done
}

@test "a dropped record has no findings, and neither has a dropped BOM" {
    { printf '\xef\xbb\xbf' && cat plant.ifc; } >m.ifc
    run -0 ifcsift extract -q IfcPump 'then' check -q --only $STRICT m.ifc
}

@test "-s covers the matches and their types, and selecting nothing fails" {
    run -1 ifcsift check -q --only where -s IfcValve plant.ifc
    assert_equal "${#lines[@]}" 1
    assert_output_contains IfcValveType
    run -1 ifcsift check --only where -s IfcChiller,Name=none plant.ifc
    assert_output_contains "nothing is selected"
}

@test "-s finds a GlobalId that an unselected record repeats" {
    model >m.ifc <<<"#1=IFCPUMP('0000000000000000000001',\$,\$,\$,\$,\$,\$,\$,\$);
#2=IFCFAN('0000000000000000000001',\$,\$,\$,\$,\$,\$,\$,\$);"
    run -1 ifcsift check -q --only schema -s IfcPump m.ifc
    assert_output_contains "#1 IfcPump 0000000000000000000001: #2 IfcFan has the same GlobalId"
}

@test "a corrupt file does not stop the files after it" {
    need_posix "a Windows program cannot open /dev/fd/N"
    head -c 3000 plant.ifc >cut.ifc
    run -2 ifcsift check --only where cut.ifc plant.ifc
    assert_output_contains "plant.ifc: check: 7 errors"
    run -1 ifcsift check --only syntax,where plant.ifc <(ifcsift fix -q plant.ifc)
}

@test "a file that is not IFC gets syntax only, and is told so" {
    model AUTOMOTIVE_DESIGN >m.stp <<<"#1=PRODUCT('a',#404);#2=(A()B(1));"
    run -0 ifcsift check m.stp
    assert_output_contains "only its syntax is checked"
    run -1 ifcsift check --require fp_model_flow_segment m.stp
    sed -i 's/PRODUCT/Product/' m.stp
    run -1 ifcsift check m.stp
    assert_output_contains "#1 PRODUCT: Product must be in upper case [letter-case]"
}

@test "no control character of the file is written" {
    printf "#1=IFCGROUP('\033[2J',\$,'\\\\X\\\\1B',\$,.\033.);\n" | model >m.ifc
    for format in text jsonl csv; do
        run -1 ifcsift check --format $format m.ifc
        assert_output_contains "[2J"
        refute_output_contains $'\033'
    done
}

@test "--list-rules reads no input, and names what is not evaluated" {
    run -0 ifcsift check --list-rules --schema IFC4 <&-
    assert_output_contains "  IfcPipeFitting.CorrectTypeAssigned  error"
    [[ $output != *"not evaluated"* ]]
    run -0 ifcsift check --list-rules --schema IFC2X2_FINAL
    run sed -n '/^not evaluated: /,$p' <<<"$output"
    assert_contains "${lines[0]}" "only an unofficial schema has"
    assert_output_contains "  IfcPlacementNotShared"
    run -0 ifcsift check --list-rules --only bom --format csv
    assert_equal "${#lines[@]}" 2
    assert_equal "${lines[0]}" rule,evaluated,group,severity,schemas,description
}
