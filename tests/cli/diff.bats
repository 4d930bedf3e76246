#!/usr/bin/env bats
# diff: its operands, exit status and ways of writing.

load helpers

@test "the exit status says whether anything changed" {
    run -0 ifcsift diff plant.ifc plant.ifc
    assert_output_contains "0 added, 0 removed, 0 changed"
    ifcsift set -q Tag=V-1 Name=Other plant.ifc -o new.ifc.gz
    run -1 ifcsift diff - new.ifc.gz <plant.ifc
    assert_output_contains "    Name: Boiler stop valve -> Other"
    run -0 ifcsift diff --ignore Name plant.ifc new.ifc.gz
}

@test "it takes two files, and names the one that is bad" {
    run -2 ifcsift diff plant.ifc
    assert_output_contains "takes two files"
    run -2 ifcsift diff - - <plant.ifc
    assert_output_contains "only one"
    head -c 3000 plant.ifc >cut.ifc
    run -2 ifcsift diff cut.ifc plant.ifc
    assert_output_contains "cut.ifc:"
    run -2 ifcsift diff plant.ifc cut.ifc
    assert_output_contains "cut.ifc:"
    run -2 ifcsift diff plant.ifc plant-4x3.ifc -o plant.ifc
    assert_output_contains "is an input"
}

@test "earlier stages work on the newer file" {
    run -1 ifcsift extract -q -v Tag=V-1 then diff -q --summary --format csv plant.ifc plant.ifc
    assert_output_contains "IfcValve,0,1,0"
}

@test "a query that selects nothing gets a warning" {
    run -0 ifcsift diff -s IfcDoor plant.ifc plant.ifc
    assert_output_contains "nothing was compared"
}

@test "a name cannot send escapes to the terminal" {
    ifcsift set -q Tag=V-1 Name=$'\e[2J' plant.ifc -o new.ifc
    run -1 ifcsift diff plant.ifc new.ifc
    assert_output_contains 'Boiler stop valve -> \x1b[2J'
}

@test "long values stand one above the other on a terminal" {
    ifcsift set -q Tag=V-1 Name='Main stop valve, with a lockable lever' plant.ifc -o new.ifc
    NO_COLOR=1 COLUMNS=60 run on_terminal 'ifcsift diff plant.ifc new.ifc'
    assert_output_contains $'    Name:\n         Boiler stop valve\n      -> Main stop valve, with'
    NO_COLOR=1 COLUMNS=80 run on_terminal 'ifcsift diff plant.ifc new.ifc'
    assert_output_contains "    Name: Boiler stop valve -> Main"
}

@test "an object with no name is shown with its type" {
    ifcsift set -q Tag=H-01 Name=NULL plant.ifc -o new.ifc
    run -1 ifcsift diff plant.ifc new.ifc
    assert_output_contains "IfcPipeSegment of type "
}

@test "a key that no object has gets a warning" {
    run -0 ifcsift diff --match Site.Number plant.ifc plant.ifc
    assert_output_contains "no object has a value for Site.Number"
}

@test "a path that --ignore cannot mean gets a warning" {
    run -0 ifcsift diff --ignore Name,class,position,properties,Pset_PipeSegmentTypeCommon.Status \
        plant.ifc plant.ifc
    [[ $output != *warning* ]]
    run -0 ifcsift diff --ignore positon,Pset_None.Size plant.ifc plant.ifc
    assert_output_contains "--ignore positon matches nothing that is compared; did you mean position?"
    assert_output_contains "--ignore Pset_None.Size matches nothing"
}

@test "--ids takes the table for either model, and warns only of what should be there" {
    ifcsift set -q Tag=V-1 Name=Other then extract -q -v Tag=V-2 plant.ifc -o new.ifc
    run -1 ifcsift diff -s 'Tag=/V-/' plant.ifc new.ifc -o changes.csv
    run -0 ifcsift grep -c --ids changes.csv plant.ifc
    assert_equal "$output" 2
    run -0 ifcsift grep -c --ids changes.csv new.ifc
    assert_equal "$output" 1
    ifcsift extract -q -v Tag=V-1 new.ifc -o newer.ifc
    run -1 ifcsift grep -c --ids changes.csv newer.ifc
    assert_output_contains "GlobalId not found"
}
