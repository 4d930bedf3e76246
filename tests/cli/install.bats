#!/usr/bin/env bats
# What `make install` and `make deb` give, used from outside the checkout.
# shellcheck disable=SC2016,SC2154  # other shells expand these, and bats sets stderr.

load helpers

PREFIX=$BATS_FILE_TMPDIR/prefix

make_here() {
    local build=${IFCSIFT%/*}
    MAKEFLAGS='' make -s -C "$ROOT" BUILD="${build#"$ROOT"/}" "$@"
}

setup_file() {
    [[ ${SANITIZE:-} ]] || make_here install PREFIX="$PREFIX" LDCONFIG=true
}

setup() {
    need_plain_build
    enter_scratch
    export PKG_CONFIG_PATH=$PREFIX/lib/pkgconfig
}

main_job() {
    "$1" fix -q "then" extract -q pipes plant.ifc -o pipes.ifc.gz
    assert_equal "$(gzip -dc pipes.ifc.gz | grep -c '=IFCPIPESEGMENT(')" \
        "$(grep -c '=IFCPIPESEGMENT(' plant.ifc)"
}

@test "uninstall removes all that install put under DESTDIR" {
    make_here install DESTDIR="$PWD/a b" PREFIX=/opt/x
    main_job "a b/opt/x/bin/ifcsift"
    grep -qx "libdir=/opt/x/lib" "a b/opt/x/lib/pkgconfig/ifcsift.pc"
    make_here uninstall DESTDIR="$PWD/a b" PREFIX=/opt/x
    assert_equal "$(find "a b" ! -type d)" ""
}

@test "both libraries show the names of the header, and no other" {
    declared=$(grep -o 'IFCSIFT_API .*ifcsift_[a-z_]*(' "$PREFIX/include/ifcsift.h" |
        grep -o 'ifcsift_[a-z_]*($' | tr -d '(' | sort)
    assert_contains "$declared" ifcsift_open
    for library in "-D $PREFIX/lib/libifcsift.so" "-g $PREFIX/lib/libifcsift.a"; do
        assert_equal "$(nm --defined-only "${library%% *}" "${library#* }" |
            awk 'NF == 3 { print $3 }' | sort)" "$declared"
    done
}

@test "the manual's example builds as C and C++, shared and static" {
    sed -n '/^```c$/,/^```$/{/^```/!p}' "$ROOT/docs/library.md" >example.c
    echo "int fail(void) { return 0; }" >clash.c
    read -ra shared < <(pkg-config --cflags --libs ifcsift)
    read -ra static < <(pkg-config --cflags --libs --static ifcsift | sed 's/-lifcsift/-l:libifcsift.a/')
    ifcsift fix -q "then" extract -q 'flow, system=Heating' plant.ifc -o expected.ifc
    for compiler in "${CC:-cc} -std=c99 -xc" "${CXX:-c++} -std=c++11 -xc++"; do
        read -ra compile <<<"$compiler -Wall -Wextra -Wpedantic -Werror"
        "${compile[@]}" example.c "${shared[@]}" -o shared
        "${compile[@]}" example.c clash.c "${static[@]}" -o static
        assert_contains "$(readelf -d shared)" "[libifcsift.so.0]"
        refute_contains "$(readelf -d static)" libifcsift
        for program in shared static; do
            LD_LIBRARY_PATH=$PREFIX/lib run -0 "./$program"
            assert_output "Ball valve" "BV-200"
            gzip -dc heating.ifc.gz | cmp - expected.ifc
            rm heating.ifc.gz
        done
    done
}

@test "man pages are set without a warning, and with no Markdown left" {
    for page in "$PREFIX"/share/man/man?/*; do
        run -0 --separate-stderr groff -k -man -ww -Tutf8 -P-cbou "$page"
        assert_equal "$stderr" ""
        name=${page##*/}
        assert_output_contains "${name%.?} - "
        for mark in '](' '```' '|---' '**'; do
            refute_output_contains "$mark"
        done
    done
    run groff -k -man -Tutf8 -P-cbou "$PREFIX/share/man/man1/ifcsift-split.1"
    assert_output_contains "--format ifc|ifc.gz|ifczip"
    assert_output_contains "ifcsift-queries(7)"
}

@test "every man page that another names is installed, in that section" {
    named=$(groff -k -man -rLL=5000n -Tutf8 -P-cbou "$PREFIX"/share/man/man?/* | grep -o '[a-z]*ifcsift[a-z-]*([137])' | sort -u)
    [[ $named == *"ifcsift-geometry(7)"* ]]
    for page in $named; do
        section=${page: -2:1}
        ls "$PREFIX/share/man/man$section/${page%(*}.$section"
    done
}

@test "without lowdown, all but the man pages is installed" {
    run -0 make_here install DESTDIR="$PWD/root" PREFIX=/opt/x LOWDOWN=no-such-program
    assert_output_contains "apt-get install lowdown"
    main_job root/opt/x/bin/ifcsift
    assert_equal "$(cd root/opt/x && find . ! -type d | sort)" \
        "$(cd "$PREFIX" && find . ! -type d ! -path "./share/man/*" | sort)"
}

@test "libraries that pkg-config does not list can be named by hand" {
    mkdir empty
    libraries=$(pkg-config --static --libs-only-l ifcsift | sed 's/-lifcsift//')
    export PKG_CONFIG_LIBDIR=$PWD/empty PKG_CONFIG_PATH=
    run -2 make_here libraries
    assert_output_contains "apt-get install pkg-config zlib1g-dev"
    make_here PACKAGE_LIBS="$libraries" DIST="$PWD/dist" "$PWD/dist/libifcsift.so.$(ifcsift --version |
        awk 'NR == 1 { print $2 }')"
    assert_contains "$(readelf -d dist/libifcsift.so.*)" "[libpcre2-8.so"
}

@test "the library works in a host with much thread-local storage" {
    cat >host.c <<'END'
#include <ifcsift.h>
_Thread_local volatile char storage[SIZE];
int main(int argc, char **argv) {
    storage[argc] = 1;
    return ifcsift_run(ifcsift_new(), (const char *const *)argv + 1);
}
END
    { sed '/^DATA;/q' plant.ifc && seq 100000 200000 | sed 's/.*/#&=IFCCARTESIANPOINT((0.,0.));/' &&
        sed '1,/^DATA;/d' plant.ifc; } >large.ifc
    read -ra compile <<<"${CC:-cc} $(pkg-config --cflags ifcsift)"
    for size in 240000 250000 20000000; do
        "${compile[@]}" -DSIZE=$size host.c -L"$PREFIX/lib" -lifcsift -o host
        LD_LIBRARY_PATH=$PREFIX/lib ./host extract -j4 IfcCartesianPoint large.ifc -o out.ifc.gz
        assert_equal "$(gzip -dc out.ifc.gz | grep -c POINT)" "$(grep -c POINT large.ifc)"
    done
}

@test "a host's locale changes nothing" {
    localedef -i tr_TR -f ISO-8859-9 ./tr_TR.ISO-8859-9 || skip "no sources of locales"
    cat >host.c <<'END'
#include <ifcsift.h>
#include <locale.h>
int main(int argc, char **argv) {
    if (argc < 2 || !setlocale(LC_ALL, "") || *localeconv()->decimal_point != ',')
        return 3;
    return ifcsift_run(ifcsift_new(), (const char *const *)argv + 1);
}
END
    read -ra compile <<<"${CC:-cc} $(pkg-config --cflags ifcsift)"
    "${compile[@]}" host.c -L"$PREFIX/lib" -lifcsift -o host
    job=(set -q ifcpipesegment Own.Ratio=0.125 "then" table -q pipes
        -c 'Name,Own.Ratio,x,y,z' --si plant.ifc)
    run -0 env LOCPATH="$PWD" LC_ALL=tr_TR.ISO-8859-9 \
        LD_LIBRARY_PATH="$PREFIX/lib" ./host "${job[@]}"
    assert_output_contains ",0.125,"
    assert_equal "$output" "$(ifcsift "${job[@]}")"
}

# What is typed, and what one Tab makes of its last word.
COMPLETIONS='ifcsift ext|extract
ifcsift -j 2 gre|grep
ifcsift grep --cou|--count
ifcsift grep --conn|--connected
ifcsift grep -m 1 pip|pipes
ifcsift grep IfcSanitaryTerminalT|IfcSanitaryTerminalType
ifcsift grep pipes plant-2|plant-2x3.ifc
ifcsift stats -s duc|ducts
ifcsift stats -o plant-4|plant-4x3.ifc
ifcsift table pipes --format ts|tsv
ifcsift extract pipes --drop geo|geometry
ifcsift fix the|then
ifcsift fix then che|check
ifcsift fix then check --ga|--gate
ifcsift fix then check --keep|--keep'

# press_tab SHELL: types each line and a Tab into it on a terminal, and has it note the last word.
press_tab() {
    echo 'ifcsift() { echo "${@: -1}" >>completed; }' >>startup
    { cut -d'|' -f1 <<<"$COMPLETIONS" | sed 's/$/\t/' && echo exit; } >keys
    HOME=$PWD TERM=dumb timeout 60 "$ROOT/tests/cli/type_keys.zsh" "$1" <keys >screen
    assert_equal "$(tr -d , <completed)" "$(cut -d'|' -f2 <<<"$COMPLETIONS")"
}

@test "bash completes" {
    echo "source $PREFIX/share/bash-completion/completions/ifcsift" >startup
    press_tab "bash --norc -i"
}

@test "zsh completes" {
    echo "fpath+=$PREFIX/share/zsh/site-functions; autoload compinit; compinit -u -D" >startup
    press_tab "zsh -f -i"
}

@test "fish completes" {
    run -0 env HOME="$PWD" fish --no-config -c 'source $argv[1]
        for line in (string split \n $argv[2])
            set typed (string split "|" $line)[1]
            set found (complete -C $typed | string split -f1 \t) (string split " " $typed)[-1]
            echo $found[1]
        end' "$PREFIX/share/fish/vendor_completions.d/ifcsift.fish" "$COMPLETIONS"
    assert_output "$(cut -d'|' -f2 <<<"$COMPLETIONS")"
}

@test "the package names its libraries, and its program does the main job" {
    command -v dpkg-deb >/dev/null || skip "no dpkg"
    package=$(make_here deb)
    [[ $package == /* ]] || package=$ROOT/$package
    run -0 dpkg-deb --field "$package" Depends
    for library in libc6 zlib1g libpcre2-8-0; do
        assert_output_contains "$library (>="
    done
    dpkg-deb --extract "$package" root
    main_job root/usr/bin/ifcsift
    gzip -t root/usr/share/man/man1/ifcsift-extract.1.gz
    [[ -f root/usr/share/zsh/vendor-completions/_ifcsift ]]
}
