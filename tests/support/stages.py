"""A job for every stage in the program's own table, so that a new stage is tested unasked."""

import re

from support.program import FIXTURES, run

TRAILER = b"END-ISO-10303-21;"
NAMES = re.findall(r"(?m)^  ([a-z]+) ", run("--help").out.split("Usage")[1].split("\n\n")[0])

# A stage that is not here runs with no arguments.
ARGUMENTS = {
    "grep": ["-c", "pipes"],
    "table": ["pipes"],
    "check": ["--summary"],
    "extract": ["pipes"],
    "set": ["pipes", "Tag=T"],
    "diff": [str(FIXTURES[0])],
    "split": ["--by", "class", "-o", "parts"],
}
STAGES = {name: [name, *ARGUMENTS.get(name, [])] for name in NAMES} | {
    "remove": ["extract", "-v", "ducts"],
    "gate": ["check", "--only", "syntax", "--gate"],
}
WRITERS = [
    name
    for name, job in STAGES.items()
    if "-o" not in job and TRAILER in run(*job, FIXTURES[0], status=(0, 1)).stdout
]


def stages_without(jobs):
    """The stages that no job in a list starts with."""
    return set(NAMES) - {job[0] for job in jobs}
