"""A remedy that is a command, once it is run, leaves fewer findings."""

import re
import shlex

import pytest
from support.cases import findings, model
from support.program import SLOW, corpus, models, run
from test_flow import IN, OUT, link, part, pipe

PLACEHOLDER = re.compile(r"=(TEXT|KIND|LABEL|NAME|VALUE)\b")
DIRECTIONS = ["--only", "segment-ports,fitting-ports,link-direction"]


def command_of(finding):
    """The arguments of a finding's remedy, or None if it is no command that runs as it stands."""
    found = re.search(r"`ifcsift ([^`]*)`", finding["message"])
    return shlex.split(found[1]) if found and not PLACEHOLDER.search(found[1]) else None


def after(command, data):
    return run(*command, stdin=data, status=(0, 1)).stdout


def chain(schema, *directions):
    """Pipes 1, 2 and so on, each linked to the next."""
    pipes = [pipe(schema, i + 1, *ends) for i, ends in enumerate(directions)]
    return pipes + [link(i * 10 + 2, i * 10 + 11) for i in range(1, len(directions))]


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
@pytest.mark.parametrize(
    "directions",
    [
        [(IN, OUT), (OUT, OUT), (IN, OUT)],
        [(IN, OUT), (IN, IN), (IN, OUT)],
        [(IN, OUT), (OUT, IN), (IN, OUT)],
        [(IN, OUT), (IN, OUT), (IN, IN), (OUT, IN)],
        [(IN, OUT), (IN, OUT), (OUT, IN), (OUT, IN)],
    ],
)
def test_turning_ports_ends_a_conflict_and_does_not_move_it(schema, directions):
    data = model(schema, *chain(schema, *directions))
    before = findings(data, *DIRECTIONS)
    assert before
    for finding in before:
        assert findings(after(command_of(finding), data), *DIRECTIONS) == []


def test_no_command_is_offered_that_would_turn_a_pump_or_a_long_run():
    pump = part("IFC4", 7, "IfcPump", "CIRCULATOR", OUT)
    other = part("IFC4", 8, "IfcPump", "CIRCULATOR", OUT)
    between_pumps = [pump, other, pipe("IFC4", 1, IN, IN), link(71, 11), link(81, 12)]
    long_run = chain("IFC4", *[(IN, OUT)] * 4, (IN, IN), *[(OUT, IN)] * 4)
    for parts in between_pumps, long_run:
        (finding,) = findings(model("IFC4", *parts), *DIRECTIONS)
        assert command_of(finding) is None


@pytest.mark.parametrize("path", models(slow_above=1_500_000) + corpus("mep-more", "*.ifc", 0))
def test_every_command_leaves_fewer_findings(path):
    data = path.read_bytes()
    before = findings(data)
    by_rule = {}
    for finding in before:
        if command := command_of(finding):
            by_rule.setdefault(finding["rule"], {})[tuple(command)] = finding
    for rule, commands in by_rule.items():
        for command, finding in list(commands.items())[: None if SLOW else 2]:
            left = findings(after(command, data))
            assert len(left) < len(before), command
            count = [sum(each["rule"] == rule for each in rows) for rows in (left, before)]
            assert count[0] < count[1], finding
