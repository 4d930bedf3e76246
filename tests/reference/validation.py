"""What ifcopenshell.validate finds in a file, in a form that two files can be compared by."""

import ifcopenshell.validate


def findings(path, rules):
    """A set of (record id, attribute or rule). The EXPRESS rules cost seconds a megabyte."""
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), logger, express_rules=rules)
    return {identify(statement) for statement in logger.statements}


def identify(statement):
    instance, message = statement.get("instance"), str(statement["message"])
    number = instance.id() if hasattr(instance, "id") else None
    # On a GlobalId finding, the attribute is left over from the finding before.
    if "IfcRoot.UR1" in message or "IfcGloballyUniqueId" in message:
        return number, "GlobalId"
    return number, statement.get("attribute") or statement.get("type")
