"""Reads the ```console blocks of a Markdown page, and replays them.

A command starts with `$ `. It goes on after a line that ends in a backslash or a pipe, and
through a here-document; those further lines may start with `> `. The lines below it are its
standard output and error together, where a line `...` stands for any lines, or none.
"""

import re
import subprocess
from dataclasses import dataclass, field

END_OF_COMMAND = "\x1e"


@dataclass
class Example:
    line: int
    command: str
    expected: list[str] = field(default_factory=list)

    def is_unfinished(self):
        lines = self.command.split("\n")
        here_document = re.search(r"(?<!<)<<-?\s*['\"]?(\w+)", self.command)
        if here_document:
            return here_document[1] not in lines
        return lines[-1].endswith(("\\", "|", "&&"))

    def accepts(self, output):
        pattern = "".join(
            r"(?:.*\n)*?" if line == "..." else re.escape(line) + r"\n" for line in self.expected
        )
        # Markdown cannot show spaces at the end of a line.
        return re.fullmatch(pattern, "".join(line.rstrip() + "\n" for line in output.splitlines()))


def blocks(page):
    """Each block, as a list of examples."""
    for block in re.finditer(r"^( *)```console\n(.*?)^ *```$", page, re.MULTILINE | re.DOTALL):
        examples = []
        for number, line in enumerate(
            block[2].splitlines(), page.count("\n", 0, block.start()) + 2
        ):
            line = line.removeprefix(block[1]).rstrip()
            if examples and examples[-1].is_unfinished():
                examples[-1].command += "\n" + line.removeprefix("> ")
            elif line.startswith("$ "):
                examples.append(Example(number, line[2:]))
            else:
                assert examples, f"line {number}: a console block starts with `$ `"
                examples[-1].expected.append(line)
        yield examples


def replay(examples, folder, environment):
    """Run a block in one shell, so that `$?` and variables carry over. Yields what differs."""
    mark = f"\nset -- $?; printf '{END_OF_COMMAND}'; (exit $1)\n"
    result = subprocess.run(
        ["bash", "-c", "".join(example.command + mark for example in examples)],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    outputs = result.stdout.decode(errors="replace").split(END_OF_COMMAND)
    for index, example in enumerate(examples):
        finished = index < len(outputs) - 1
        output = outputs[index] if finished else f"{outputs[-1]}(the shell ended)"
        if not (finished and example.accepts(output)):
            head = f"line {example.line}: $ {example.command}"
            yield "\n".join([head, "-- shown:", *example.expected, "-- got:", output])
