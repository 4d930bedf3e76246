#!/usr/bin/env bats
# The command line, the chain, and where output goes.
load helpers

@test "the main job gives one model from a file, gzip, a pipe and a chain" {
    gzip -k plant.ifc
    zcat plant.ifc.gz | ifcsift fix | ifcsift extract pipes >piped.ifc
    ifcsift fix then extract pipes plant.ifc.gz -o chained.ifc.gz
    zcat chained.ifc.gz | cmp - piped.ifc
    IFCSIFT_KERNEL=scalar ifcsift -j1 fix then extract pipes plant.ifc | cmp - piped.ifc
    assert_equal "$(grep -c '=IFCPIPE\(SEGMENT\|FITTING\)(' piped.ifc)" \
        "$(grep -c '=IFCPIPE\(SEGMENT\|FITTING\)(' plant.ifc)"
}

@test "a stage that passes nothing on ends the chain with its status" {
    run -1 --separate-stderr ifcsift extract IfcDoor then grep -c IfcProject plant.ifc
    assert_output ""
}

@test "the status of a chain is the highest of its stages'" {
    model >m.ifc <<<"#2=IFCPIPESEGMENT('g2',\$,\$,\$,\$,\$,\$,\$,.USERDEFINED.);"
    run -1 --separate-stderr ifcsift fix --keep-userdefined then grep -c pipes m.ifc
    assert_output 1
}

@test "options stand before or after operands, and bind to their stage" {
    run -0 --separate-stderr ifcsift extract ducts -v -q then grep --count ducts -v plant.ifc
    assert_equal "$output" "$(ifcsift extract -qv ducts plant.ifc | ifcsift grep -vc ducts)"
    # shellcheck disable=SC2154
    assert_equal "$stderr" ""
}

@test "all after -- is a file" {
    cp plant.ifc ./-c
    cp plant.ifc "then"
    run -0 ifcsift grep -l pipes -- -c "then"
    assert_output -c "then"
}

@test "-i rewrites each file, compressed as it was" {
    ifcsift fix plant.ifc -o fixed.ifc
    run -1 cmp plant.ifc fixed.ifc
    gzip <plant.ifc >packed
    ifcsift fix -i plant.ifc packed
    cmp plant.ifc fixed.ifc
    zcat <packed | cmp - fixed.ifc
}

@test "-i leaves a file that needs no change untouched" {
    ifcsift fix plant.ifc -o fixed.ifc
    before=$(stat -c '%i %y' fixed.ifc)
    ifcsift fix -i fixed.ifc
    assert_equal "$(stat -c '%i %y' fixed.ifc)" "$before"
}

@test "-i goes on past a bad file, and leaves that as it was" {
    head -c 9000 plant.ifc | tee cut.ifc >before.ifc
    run -2 ifcsift fix -i cut.ifc plant.ifc
    assert_output_contains "1 of 2 files failed"
    cmp cut.ifc before.ifc
    run -0 ifcsift fix plant.ifc -o /dev/null
    assert_output "fix: no gaps"
}

@test "a chain with extract takes only the long form of -i" {
    cp plant.ifc before.ifc
    run -2 ifcsift fix then extract -i pipes plant.ifc
    assert_output_contains "--in-place"
    cmp plant.ifc before.ifc
    ifcsift extract --in-place pipes plant.ifc
    ifcsift extract pipes before.ifc | cmp - plant.ifc
}

@test "a truncated model is exit 2 with its line, and fails the rest of a pipe" {
    head -n 300 plant.ifc | head -c -5 >cut.ifc
    run -2 --separate-stderr ifcsift extract pipes cut.ifc
    assert_output ""
    assert_stderr_contains "cut.ifc:300: truncated"
    run -2 bash -c 'ifcsift fix cut.ifc | ifcsift grep -c pipes'
}

@test "a closed pipe ends the run quietly" {
    yes '#1=IFCDIRECTION((0.,0.,1.));' | head -n 200000 | model >m.ifc
    run -0 bash -c "trap '' PIPE; ifcsift grep IfcDirection m.ifc | head -n 1"
    assert_output '#1=IFCDIRECTION((0.,0.,1.));'
}

@test "a report never replaces its input" {
    run -2 ifcsift grep pipes plant.ifc -o ./plant.ifc
    cmp plant.ifc "$ROOT/fixtures/plant.ifc"
}

@test "other spellings of a schema map to the nearest, with a warning" {
    sed "s/IFC4X3_ADD2/ifc4x3_rc2/" plant-4x3.ifc >m.ifc
    run -0 ifcsift grep -c IfcBuiltElement m.ifc
    assert_output_contains "reading ifc4x3_rc2 as IFC4X3_ADD2"
    grep -v FILE_SCHEMA plant.ifc >m.ifc
    run -2 ifcsift grep -c ducts m.ifc
    assert_output_contains "name one with --schema"
    assert_equal "$(ifcsift grep --schema ifc4 ducts m.ifc)" "$(ifcsift grep ducts plant.ifc)"
}

@test "--version names the kernel and the inflater" {
    IFCSIFT_KERNEL=scalar run -0 ifcsift --version
    assert_output_contains "kernel: scalar"
    assert_output_contains "inflater: "
}

@test "a mistake on the command line is exit 2, and says what would be right" {
    while IFS='|' read -r words message; do
        read -ra words <<<"$words"
        run -2 ifcsift "${words[@]}" </dev/null
        assert_output_contains "$message"
    done <<'EOF'
extrct pipes|did you mean extract?
grep --cuont pipes|did you mean --count?
grep -z pipes|see ifcsift grep --help
-c grep pipes|options come after its name
extract pipes --drop geometri|did you mean geometry?
extract|needs a query
extract plant.ifc pipes|before the file plant.ifc
plant.ifc|ifcsift stats plant.ifc
grep pipes -m|needs a value
grep pipes -m x|takes a whole number
grep pipes --count=1|takes no value
grep pipes -j many|takes a number of threads
fix then|a stage must follow
fix plant.ifc then extract pipes|files follow the last stage
grep pipes then fix plant.ifc|must be the last stage
fix --dry-run then extract pipes plant.ifc|must be the last stage
fix pipes plant.ifc|a query follows -s
fix --connected plant.ifc|need a query
fix -i|not standard input
fix -i plant.ifc -o out.ifc|either -i or -o
fix plant.ifc -o a -o b|given twice
fix --schema IFC5 plant.ifc|not one of
EOF
}
