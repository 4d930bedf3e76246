"""Seeds a real model with faults that break WHERE rules, but leave each value of its own type."""

import random
import re

REAL = rb"(\d+\.\d*(?:E[-+]?\d+)?)"
SIZED = rb"IFC(?:\w+PROFILEDEF|\w+SOLID|CIRCLE|VECTOR|COLOURRGB|\w+OPERATOR3D\w*|BOUNDINGBOX)"

# The keywords of the records that a fault suits, what it replaces, and with what.
FAULTS = [
    (rb"IFCCARTESIANPOINT|IFCDIRECTION", rb"(\([^,()]+,[^,()]+),[^,()]+\)", rb"\1)"),
    (rb"IFCCARTESIANPOINT|IFCDIRECTION", rb"(\([^,()]+,[^,()]+)\)", rb"\1,1.)"),
    (rb"IFCDIRECTION", rb"\([^()]+,[^()]+,[^()]+\)", b"(0.,0.,0.)"),
    (rb"IFCDIRECTION", rb"\([^()]+,[^()]+,[^()]+\)", b"(-2.,0.,0.)"),
    (rb"IFCDIRECTION", rb"\([^()]+,[^()]+,[^()]+\)", b"(0.,0.,1.)"),
    (rb"IFCAXIS2PLACEMENT3D", rb",\s*#\d+\s*\)", b",$)"),
    (SIZED, rb",\s*" + REAL, rb",-\1"),
    (SIZED, rb",\s*" + REAL + rb"\)", b",0.)"),
    (SIZED, rb",\s*" + REAL + rb"\)", b",9000.)"),
    (rb"IFC\w+PROFILEDEF\w*", rb"\.AREA\.", b".CURVE."),
    (rb"IFCFACEBOUND", rb"IFCFACEBOUND", b"IFCFACEOUTERBOUND"),
    (rb"IFC\w*CURVESEGMENT", rb"\.CONT\w+\.", b".DISCONTINUOUS."),
    (rb"IFCORIENTEDEDGE", rb"\.T\.", b".F."),
    (rb"IFCBOOLEANCLIPPINGRESULT", rb"\.DIFFERENCE\.", b".UNION."),
    (rb"IFCSHAPEREPRESENTATION", rb"'\w+'(,\s*\()", rb"'Curve2D'\1"),
    (rb"IFCSHAPEREPRESENTATION", rb"'\w+'(,\s*\()", rb"'SweptSolid'\1"),
    (rb"IFCSHAPEREPRESENTATION", rb"'\w+'(,\s*\()", rb"$\1"),
    (rb"IFCSIUNIT", rb"\.(AREA|TIME|MASS)UNIT\.", b".VOLUMEUNIT."),
    (rb"IFCPROPERTY\w+VALUE", rb"(IFC(?:POSITIVE|NORMALISED)\w+\()" + REAL, rb"\1-\2"),
    (rb"IFCINDEXEDPOLYGONALFACE|IFCTRIANGULATEDFACESET", rb"\(\d+,", b"(0,"),
    (rb"IFCINDEXEDPOLYCURVE", rb"(\),IFC\w+INDEX\(\()\d+", rb"\g<1>99"),
    (rb"IFCSITE", rb"(\(\d+),\d+,", rb"\1,-75,"),
]


def seeded(data):
    """The model with about 40 faults of each kind that suits it, and always the same ones."""
    records = re.split(rb"(?=#\d+\s*=)", data)
    places = {}
    for at, record in enumerate(records):
        if keyword := re.match(rb"#\d+\s*=\s*(\w+)", record):
            places.setdefault(keyword[1], []).append(at)
    chance = random.Random(len(data))
    for keywords, old, new in FAULTS:
        of_class = [at for name in places if re.fullmatch(keywords, name) for at in places[name]]
        suited = [at for at in of_class if re.search(old, records[at])]
        for at in chance.sample(suited, min(40, (len(suited) + 5) // 6)):
            records[at] = re.sub(old, new, records[at], count=1)
    return b"".join(records)
