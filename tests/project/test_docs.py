"""Every ```console example in the README and the docs prints what it shows.

A page has one scratch folder, so an example may use what an earlier one wrote. The bundled
models are put back before each block.
"""

import os
import shutil

import pytest
from support.program import FIXTURES, PROGRAM, ROOT
from support.transcript import blocks, replay

PAGES = [
    path
    for path in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]
    if "```console" in path.read_text(encoding="utf-8")
]


def differences(text, scratch):
    programs, folder = scratch / "bin", scratch / "work"
    programs.mkdir()
    folder.mkdir()
    (programs / "ifcsift").symlink_to(PROGRAM)
    environment = os.environ | {"PATH": f"{programs}:{os.environ['PATH']}", "LC_ALL": "C.UTF-8"}
    found = []
    for examples in blocks(text):
        for model in [*FIXTURES, ROOT / "fixtures/handover.ids"]:
            shutil.copy(model, folder)
        found += replay(examples, folder, environment)
    return found


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_print_what_they_show(page, tmp_path):
    if found := differences(page.read_text(encoding="utf-8"), tmp_path):
        pytest.fail("\n".join(f"{page.name}, {each}" for each in found), pytrace=False)


@pytest.mark.parametrize(
    "transcript, faults",
    [
        ("$ seq 3\n1\n2\n3", 0),
        ("$ seq 3\n1\n2", 1),
        ("$ seq 3", 1),
        ("$ seq 5\n1\n...\n5", 0),
        ("$ seq 5\n...\n4", 1),
        ("$ echo warning >&2", 1),
        ("$ false\n$ echo $?\n1", 0),
        ("$ seq 3 |\n> tail -n 1\n3", 0),
        ("$ cat >a <<'END'\ntext\nEND\n$ cat a\ntext", 0),
        ("$ exit\n$ true", 2),
    ],
)
def test_a_wrong_example_is_noticed(transcript, faults, tmp_path):
    assert len(differences(f"Text\n\n```console\n{transcript}\n```\n", tmp_path)) == faults
