# Loaded by every command-line test file, with `load helpers`. Each case starts in a scratch
# folder that holds the bundled models, with the program under test on PATH as `ifcsift`:
#
#     @test "counts pipes" {
#         run -0 ifcsift grep -c IfcPipeSegment plant.ifc
#         assert_output 11
#     }
#
# A file that needs a `setup` of its own calls `enter_scratch` from it.
# shellcheck disable=SC2154  # bats sets output and stderr.

bats_require_minimum_version 1.7.0

ROOT=$(cd "${BASH_SOURCE[0]%/*}/../.." && pwd)
IFCSIFT=$(realpath -m "${IFCSIFT:-$ROOT/build/ifcsift}")
if [[ -z ${IFCSIFT_SHARED+set} && -d $ROOT/../shared ]]; then
    IFCSIFT_SHARED=$ROOT/../shared
fi
IFCSIFT_SHARED=${IFCSIFT_SHARED:+$(realpath -m "$IFCSIFT_SHARED")}
unset NO_COLOR

setup() {
    enter_scratch
}

enter_scratch() {
    [[ -x $IFCSIFT ]] || fail "no program at $IFCSIFT: run make, or set IFCSIFT"
    if [[ -n ${IFCSIFT_UNDER_WINE:-} && $(declare -f "$BATS_TEST_NAME") == *on_terminal* ]]; then
        need_posix "Wine redraws what goes to a Unix terminal; the console has tests of its own"
    fi
    mkdir "$BATS_TEST_TMPDIR"/{bin,work}
    ln -s "$IFCSIFT" "$BATS_TEST_TMPDIR/bin/ifcsift"
    PATH=$BATS_TEST_TMPDIR/bin:$PATH
    cd "$BATS_TEST_TMPDIR/work" || return
    cp "$ROOT"/fixtures/plant{,-2x3,-4x3}.ifc .
}

# Skips the case unless the shared material is at $IFCSIFT_SHARED.
need_shared() {
    [[ -n $IFCSIFT_SHARED && -d $IFCSIFT_SHARED/corpus ]] || skip "no corpus: set IFCSIFT_SHARED"
}

# Skips a case that sets a memory limit, which a sanitizer's own mappings would break.
need_plain_build() {
    [[ -z ${SANITIZE:-} ]] || skip "built with sanitizers"
}

# need_posix REASON: skips a case when the program is the one for Windows.
need_posix() {
    [[ -z ${IFCSIFT_UNDER_WINE:-} ]] || skip "POSIX only: $1"
}

# model [SCHEMA] <records >file: a whole file around the records, which start on line 8.
model() {
    printf '%s\n' "ISO-10303-21;" "HEADER;" "FILE_DESCRIPTION((''),'2;1');" \
        "FILE_NAME('','2024-01-01T00:00:00',(''),(''),'','','');" \
        "FILE_SCHEMA(('${1:-IFC4}'));" "ENDSEC;" "DATA;"
    cat
    printf '%s\n' "ENDSEC;" "END-ISO-10303-21;"
}

# records [FILE]: the lines of a model that start a record.
records() {
    grep -a '^#' "$@"
}

# on_terminal COMMAND: runs it with a colour terminal as its input and outputs.
on_terminal() {
    TERM=xterm script -qec "$1" /dev/null </dev/null | tr -d '\r'
}

fail() {
    printf '%s\n' "$@" >&2
    return 1
}

# assert_equal ACTUAL EXPECTED
assert_equal() {
    [[ $1 == "$2" ]] || fail "expected:" "$2" "but got:" "$1"
}

# assert_contains TEXT PART, and its opposite. PART is plain text.
assert_contains() {
    [[ $1 == *"$2"* ]] || fail "expected to find:" "$2" "in:" "$1"
}

refute_contains() {
    [[ $1 != *"$2"* ]] || fail "expected not to find:" "$2" "in:" "$1"
}

# The rest judge the last `run`. assert_output takes the lines as arguments, or else as its input.
assert_output() {
    if (($#)); then
        assert_equal "$output" "$(printf '%s\n' "$@")"
    else
        assert_equal "$output" "$(cat)"
    fi
}

assert_output_contains() {
    assert_contains "$output" "$1"
}

refute_output_contains() {
    refute_contains "$output" "$1"
}

# After `run --separate-stderr`.
assert_stderr_contains() {
    assert_contains "$stderr" "$1"
}
