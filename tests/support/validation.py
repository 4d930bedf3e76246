"""What ifcopenshell.validate finds in a file, in a form that two files can be compared by."""

import ast
import functools
import hashlib
import json
import os
import re
from pathlib import Path
from types import SimpleNamespace

import ifcopenshell.validate
from ifcopenshell.express import rule_executor


@functools.cache
def compiled_rules(name):
    """A schema's rules, with a message on each assertion, since the executor reads one."""
    source = (Path(rule_executor.__file__).parent / "rules" / name).read_text()
    return compile(re.sub(r"(?m)^( +assert .*)$", r"\1, 'false'", source), name, "exec")


# On every call, IfcOpenShell spends six seconds having pytest rewrite its rules for the sake of
# messages that are not compared here. It gets nothing to rewrite, and the same rules ready made.
rule_executor.ast = SimpleNamespace(parse=lambda source: ast.parse(""))
rule_executor.compile = lambda tree, name, mode: compiled_rules(name)


class Logger(ifcopenshell.validate.json_logger):
    def log(self, level, message, *args):
        """IfcOpenShell takes the `%` in a rule's text for a format, and raises an exception."""
        super().log(level, *((message, *args) if args else ("%s", message)))


def findings(path, rules):
    """A set of (record id, attribute or rule). The EXPRESS rules cost seconds a megabyte."""
    logger = Logger()
    ifcopenshell.validate.validate(str(path), logger, express_rules=rules)
    return {identify(statement) for statement in logger.statements}


def identify(statement):
    instance, message = statement.get("instance"), str(statement["message"])
    number = instance.id() if hasattr(instance, "id") else None
    # On a GlobalId finding, the attribute is left over from the finding before.
    if "IfcRoot.UR1" in message or "IfcGloballyUniqueId" in message:
        return number, "GlobalId"
    return number, statement.get("attribute") or statement.get("type")


def statements(path):
    """All that IfcOpenShell says of a file, with its rules, as plain data.

    If IFCSIFT_REFERENCE_CACHE names a folder, the result is kept there for the next run.
    """
    folder = os.environ.get("IFCSIFT_REFERENCE_CACHE")
    name = f"{ifcopenshell.version}-{hashlib.sha256(path.read_bytes()).hexdigest()}.json"
    if folder and (Path(folder) / name).exists():
        return json.loads((Path(folder) / name).read_text())
    logger = Logger()
    ifcopenshell.validate.validate(str(path), logger, express_rules=True)
    found = [
        {
            "id": each["instance"].id() if hasattr(each.get("instance"), "id") else None,
            "type": each.get("type"),
            "attribute": each.get("attribute"),
            "message": str(each["message"]),
        }
        for each in logger.statements
    ]
    if folder:
        (Path(folder) / name).write_text(json.dumps(found))
    return found
