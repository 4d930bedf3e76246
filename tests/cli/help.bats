#!/usr/bin/env bats
# What a newcomer meets: help, typos, and a terminal.

load helpers

stages() {
    ifcsift --help | sed -n '/^Usage/,/^$/s/^  \([a-z]*\) .*/\1/p'
}

options_in() {
    sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*/\2/p'
}

@test "the help of each stage fits a screen, and leads with examples" {
    assert_equal "$(stages | wc -l)" "$(grep -c '^| \[`' "$ROOT/docs/commands.md")"
    for stage in $(stages); do
        ifcsift "$stage" --help >help.txt
        (($(wc -l <help.txt) < 24)) || fail "$stage: too long"
        assert_equal "$(awk 'length > 80' help.txt)" ""
        assert_contains "$(sed -n 3p help.txt)" "  ifcsift $stage "
    done
    assert_equal "$(ifcsift --help | awk 'length > 80')" ""
    run -2 ifcsift
    ((${#lines[@]} < 20))
}

@test "every example in help runs" {
    dot() { cat; } # Graphviz is not what is tested
    for stage in "" $(stages); do
        mapfile -t examples < <(ifcsift ${stage:+"$stage"} --help | sed -n '/^Usage/q; /^  ifcsift/p')
        ((${#examples[@]} >= 2))
        for example in "${examples[@]}"; do
            cp "$ROOT"/fixtures/{plant.ifc,handover.ids} .
            run eval "set -o pipefail; $example"
            # The bundled model has faults for check to find, and differs between its schemas.
            [[ $status == 0 || ($status == 1 && $example =~ ^\ +ifcsift\ (check|diff)) ]] ||
                fail "$example: exit $status" "$output"
        done
    done
}

@test "every option in help is in the manual" {
    for stage in "" $(stages); do
        options=$(ifcsift ${stage:+"$stage"} --help | options_in)
        [[ $options ]]
        for option in $options; do
            page=${stage:-commands}
            [[ $option != --select ]] || page=commands
            grep -qE -- "${option}[^a-z-]" "$ROOT/docs/$page.md" || fail "$page.md lacks $option"
        done
    done
}

@test "help names the choices of an option" {
    run -0 ifcsift table --help
    assert_output_contains "csv, tsv, jsonl"
}

@test "on a terminal, a typo gets a suggestion, in colour unless that is turned off" {
    while IFS='|' read -r words meant; do
        run on_terminal "ifcsift $words plant.ifc"
        assert_output_contains "did you mean $meant?"
        assert_output_contains $'\033[1;3'
    done <<'END'
tabel pipes|table
table pipes --colums Name|--columns
grep IfcPipeSegmnet|IfcPipeSegment
grep ppies|pipes
grep pipes,Nmae=x|Name
table pipes -c Nmae|Name
set pipes Nmae=x -o out.ifc|Name
END
    NO_COLOR=1 run on_terminal "ifcsift tabel"
    assert_output "ifcsift: there is no stage 'tabel'; did you mean table?"
}

@test "a terminal on standard input is not waited for" {
    run on_terminal 'ifcsift grep pipes; echo "exit $?"'
    assert_output_contains "no input: name a file"
    assert_output_contains "exit 2"
}

@test "a model goes to a terminal only when asked for" {
    run on_terminal 'ifcsift fix plant.ifc; echo "exit $?"'
    assert_output_contains "give -o FILE"
    assert_output_contains "exit 2"
    refute_output_contains "ISO-10303-21"
    run on_terminal "ifcsift fix plant.ifc -o -"
    assert_output_contains "END-ISO-10303-21;"
}

@test "slow input shows progress on a terminal, which is wiped before the answer" {
    { yes '#1=IFCCARTESIANPOINT((0.,0.));' || true; } | head -n 400000 | model >long.ifc
    slowly="{ head -c 6000000 long.ifc; sleep 0.7; tail -c +6000001 long.ifc; }"
    run on_terminal "$slowly | ifcsift grep -c IfcCartesianPoint"
    assert_output_contains " MB"
    assert_output_contains $'\033[K400000'
    run on_terminal "$slowly | ifcsift stats -q"
    refute_output_contains $'\033[K'
}
