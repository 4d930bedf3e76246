#!/usr/bin/env bats
# shellcheck disable=SC2154,SC2016  # bats sets stderr, and STEP is full of dollar signs.

load helpers

# A pipe in a system with this name, as STEP spells it.
one_system() {
    model <<END
#1=IFCPIPESEGMENT('0000000000000000000001',\$,'Pipe',\$,\$,\$,\$,\$,\$);
#2=IFCDISTRIBUTIONSYSTEM('0000000000000000000002',\$,'$1',\$,\$,\$,\$);
#3=IFCRELASSIGNSTOGROUP('0000000000000000000003',\$,\$,\$,(#1),\$,#2);
END
}

@test "an IFC2X3 pipe is a pipe" {
    run -0 ifcsift stats plant-2x3.ifc
    assert_output_contains "33: IfcPipeSegment (11), IfcPipeFitting (6), IfcValve (4),"
}

@test "every key is there for any STEP file" {
    printf '%s\n' "#1=POINT((0.));" "#2=(A()B());/* c */" "#3=point((1.));" | model MADE_UP >a.stp
    run -0 ifcsift stats --json a.stp
    assert_output "$(printf %s '{"file":"a.stp","bytes":' "$(wc -c <a.stp)" ',"records":3,' \
        '"schema":"MADE_UP","read_as":null,"description":null,"time":"2024-01-01T00:00:00",' \
        '"preprocessor":null,"originating_system":null,"application":null,"project":null,' \
        '"units":[],"matches":3,"classes":[{"class":"POINT","count":2,"bytes":32},' \
        '{"class":null,"count":1,"bytes":20}],"elements":0,"flow":[],"other_elements":[],' \
        '"systems":[],"no_system":0,"storeys":[],"no_storey":0,"networks":0,"no_ports":0,' \
        '"ports":{"linked":0,"open":0,"on_types":0},"gaps":0}')"
}

@test "a model with no records" {
    model </dev/null >empty.ifc
    run -0 ifcsift stats empty.ifc
    assert_output_contains "$(wc -c <empty.ifc) B, 0 records"
    assert_equal "$(gzip <empty.ifc | ifcsift stats --json)" "$(ifcsift stats --json <empty.ifc)"
}

@test "-s narrows the counts, and no match is exit 1" {
    run -0 ifcsift stats --json -s IfcPump plant.ifc
    assert_output_contains '"matches":1,"classes":[{"class":"IfcPump","count":1,'
    assert_output_contains '"name":"Heating","elements":1}],"no_system":0'
    assert_output_contains '"ports":{"linked":2,"open":0,"on_types":0}'
    run -1 ifcsift stats -s IfcDoor plant.ifc
    assert_output_contains "the query matches 0"
}

@test "-s counts the gaps that fix -s would close" {
    run -0 ifcsift stats --json -s pipes plant.ifc
    local before=${output##*:}
    assert_equal "$(ifcsift stats --json plant.ifc | sed 's/.*://')" "7}"
    run -0 ifcsift fix -q -s pipes 'then' stats --json plant.ifc
    assert_equal "$((${before%\}} + $(sed 's/.*://;s/}//' <<<"$output")))" 7
    [[ $before != "0}" ]]
}

@test "many files, and one that is bad" {
    head -c 5000 plant.ifc >cut.ifc
    run -2 --separate-stderr ifcsift stats --json plant.ifc cut.ifc plant-2x3.ifc
    assert_equal "$(cut -d '"' -f 4 <<<"$output")" $'plant.ifc\nplant-2x3.ifc'
    assert_stderr_contains "cut.ifc:"
}

@test "a stream that is cut short gives no counts" {
    run -2 --separate-stderr ifcsift stats < <(gzip <plant.ifc | head -c 5000)
    assert_output ""
}

@test "the hints run, whatever the names hold" {
    one_system "it''s \"hot\" \$(touch x) \`touch x\` \\\\ & *" >"-o'dd \$x.ifc"
    ifcsift stats -- "-o'dd \$x.ifc" | grep -E '^ifcsift (table|extract|stats)' >hints
    assert_equal "$(wc -l <hints)" 3
    bash -e hints
    assert_equal "$(ifcsift grep -c IfcPipeSegment part.ifc)" 1
    [[ ! -e x ]]
}

@test "no control character reaches the terminal" {
    need_posix "Windows allows no control character in a file's name"
    one_system 'a\X\1B[31m\X\0Ab\X\9B' >$'a\033.ifc'
    run -0 ifcsift stats $'a\033.ifc'
    assert_output_contains '1: a\x1b[31m\nb'
    assert_output_contains "ifcsift table IfcPipeSegment FILE"
    refute_output_contains $'\033'
    refute_output_contains $'\xc2\x9b'
}

@test "hundreds of keywords and long records are counted alike on any threads, and in a stream" {
    awk 'BEGIN {
        for (long = "x"; length(long) < 70000;) long = long long
        for (i = 1; i <= 120000; i++)
            printf "#%d=K%d(\047%s\047);\n", i, 100 + int(i / 7) % 400, i % 50000 ? "" : long
    }' | model MADE_UP >many.stp
    local expected
    expected=$(awk -F '[=(]' '/^#/ { count[$2]++; bytes[$2] += length + 1 }
        END { for (k in count) print k, count[k], bytes[k] }' many.stp | sort -k3,3nr -k2,2nr -k1,1)
    for threads in 1 4; do
        ifcsift stats --json -j "$threads" <many.stp >"$threads.json"
    done
    gzip -1 <many.stp | ifcsift stats --json | cmp - 1.json
    cmp 1.json 4.json
    assert_equal "$(grep -o '"K[^}]*' 4.json | sed 's/"//g;s/,[a-z]*:/ /g')" "$expected"
}

@test "a large stream needs no temporary file" {
    need_posix "Wine itself cannot start without TMPDIR"
    large() {
        awk 'BEGIN { for (i = 1; i <= 20000; i++) printf "#%d=IFCDIRECTION((%01000d.));\n", i, 1 }' |
            model
    }
    TMPDIR=missing run -0 ifcsift stats < <(large)
    assert_output_contains "20,000 records"
    TMPDIR=missing run -2 ifcsift extract IfcDirection < <(large)
}

@test "enough elements for every thread give the same counts" {
    awk 'BEGIN {
        for (i = 1; i <= 6000; i++) {
            printf "#%d1=IFCPIPESEGMENT($,$,$,$,$,$,$,$,.%s.);\n", i, i % 3 ? "GUTTER" : "userdefined"
            printf "#%d2=IFCDISTRIBUTIONPORT($,$,$,$,$,$,$,$,$,$);\n", i
            printf "#%d3=IFCRELNESTS($,$,$,$,#%d1,(#%d2));\n", i, i, i
            if (i % 4 == 0)
                printf "#%d4=IFCRELCONNECTSPORTS($,$,$,$,#%d2,#%d2,$);\n", i, i, i - 1
        }
    }' | model >in.ifc
    for threads in 1 4; do
        run -0 ifcsift stats --json -j "$threads" in.ifc
        assert_output_contains '"no_system":6000,"storeys":[],"no_storey":6000,'
        assert_output_contains '"ports":{"linked":3000,"open":3000,"on_types":0},"gaps":2000}'
    done
}

@test "a gap counts wherever a line breaks in it" {
    run -0 ifcsift stats --json < <(
        printf '#%d=IFCPUMP($,$,$,$,$,$,$,$,%b);\n' 1 '.\r\nUSERDEFINED.' 2 '.U\nSERDEFINED.' | model
    )
    assert_output_contains '"gaps":2}'
}
