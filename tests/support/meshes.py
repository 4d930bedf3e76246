"""Shapes as IfcOpenShell meshes them, and copies of a model whose segments are facets."""

import json

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.placement as placement_util
import ifcopenshell.util.system as system_util
import ifcopenshell.util.unit as unit_util
import numpy as np

from support.program import run

BOX = [f"geometry.{end}_{axis}" for end in ("min", "max") for axis in "xyz"]
SIZES = [f"geometry.{name}" for name in ("length", "diameter", "width", "height")]


def measure(source, query, paths):
    """What ifcsift gives for some paths, in metres, by id."""
    columns = ",".join(["id", *paths])
    result = run("table", query, "-c", columns, "--si", "--format=jsonl", source, status=(0, 1))
    rows = [list(json.loads(line).values()) for line in result.out.splitlines()]
    return {row[0]: row[1:] for row in rows}


def meshes(model, products, **options):
    """Vertices in metres and faces, by id. Openings are not cut."""
    settings = ifcopenshell.geom.settings()
    settings.set("disable-opening-subtractions", True)
    for name, value in options.items():
        settings.set(name.replace("_", "-"), value)
    found = {}
    iterator = ifcopenshell.geom.iterator(settings, model, 1, include=products)
    more = products and iterator.initialize()
    while more:
        shape = iterator.get()
        if shape.context not in ("Footprint", "Annotation", "Axis"):
            found[shape.id] = np.reshape(shape.geometry.verts, (-1, 3)), shape.geometry.faces
        more = iterator.next()
    return found


def body_items(product):
    shapes = product.Representation.Representations
    return [
        item for each in shapes if each.RepresentationIdentifier == "Body" for item in each.Items
    ]


def location(product):
    return placement_util.get_local_placement(product.ObjectPlacement)


def is_box_profile(profile):
    if profile.is_a("IfcArbitraryClosedProfileDef"):
        curve = profile.OuterCurve
        indexed = curve.is_a("IfcIndexedPolyCurve") and not curve.Segments
        return curve.is_a("IfcPolyline") or (indexed and len(curve.Points.CoordList) <= 5)
    return profile.is_a() == "IfcRectangleProfileDef"


def solid_frame(solid):
    return placement_util.get_axis2placement(solid.Position) if solid.Position else np.eye(4)


def axis_of(segment, vertices, faces):
    """The direction of a straight segment. None if it is bent, or if nothing tells."""
    items = body_items(segment)
    if len(items) == 1 and items[0].is_a("IfcExtrudedAreaSolid"):
        if not is_box_profile(items[0].SweptArea):
            frame = location(segment) @ solid_frame(items[0])
            return frame[:3, :3] @ items[0].ExtrudedDirection.DirectionRatios
        # A box may be extruded across the flow.
        ends = [location(port)[:3, 3] for port in system_util.get_ports(segment)]
        return ends[1] - ends[0] if len(ends) == 2 else None
    # Of other shapes, only long prisms: the sides of those are all parallel to one line.
    a, b, c = vertices[np.reshape(faces, (-1, 3)).T]
    normals = np.cross(b - a, c - a)
    areas = np.linalg.norm(normals, axis=1)
    axis = np.linalg.eigh(normals.T @ (normals / np.maximum(areas, 1e-30)[:, None]))[1][:, 0]
    along = np.abs(normals @ axis)
    is_prism = np.all((along <= 0.002 * areas) | (along >= 0.999 * areas))
    width = 2 * np.linalg.norm(np.cross(vertices - vertices.mean(axis=0), axis), axis=1).max()
    return axis if is_prism and np.ptp(vertices @ axis) > 2 * width else None


def straight_lengths(model):
    """The length in metres of each straight segment's mesh, by id."""
    lengths = {}
    found = meshes(model, model.by_type("IfcFlowSegment"), use_world_coords=True)
    for number, (vertices, faces) in found.items():
        axis = axis_of(model.by_id(number), vertices, faces)
        if axis is not None:
            lengths[number] = np.ptp(vertices @ axis) / np.linalg.norm(axis)
    return lengths


def brep(model, vertices, faces):
    points = [model.createIfcCartesianPoint(vertex) for vertex in vertices]

    def bound(loop, outer):
        cls = "IfcFaceOuterBound" if outer else "IfcFaceBound"
        return model.create_entity(cls, model.createIfcPolyLoop([points[i] for i in loop]), True)

    made = [model.createIfcFace([bound(loop, not i) for i, loop in enumerate(f)]) for f in faces]
    return model.createIfcFacetedBrep(model.createIfcClosedShell(made))


def tessellate(model, form, cls="IfcFlowSegment"):
    """Replaces the shape of each product of a class by "triangles", "polygons" or a "face set"."""
    wrapper = ifcopenshell.ifcopenshell_wrapper
    kind = wrapper.POLYHEDRON_WITH_HOLES if form == "polygons" else wrapper.TRIANGLE_MESH
    metres = unit_util.calculate_unit_scale(model)
    found = meshes(model, model.by_type(cls), triangulation_type=kind)
    for number, (vertices, faces) in found.items():
        points = (vertices / metres).tolist()
        if form == "face set":
            item = model.createIfcTriangulatedFaceSet(
                model.createIfcCartesianPointList3D(points),
                CoordIndex=(np.reshape(faces, (-1, 3)) + 1).tolist(),
            )
        else:
            loops = faces if form == "polygons" else np.reshape(faces, (-1, 1, 3)).tolist()
            item = brep(model, points, loops)
        segment = model.by_id(number)
        context = segment.Representation.Representations[0].ContextOfItems
        label = "Tessellation" if form == "face set" else "Brep"
        body = model.createIfcShapeRepresentation(context, "Body", label, [item])
        segment.Representation = model.createIfcProductDefinitionShape(None, None, [body])
