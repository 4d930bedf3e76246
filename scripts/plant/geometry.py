"""Frames and solids. Every part is drawn in its own frame, with the flow along X."""

from __future__ import annotations

import math
from dataclasses import dataclass

from plant.step import StepFile, Token, enum

Vector = tuple[float, float, float]
ORIGIN: Vector = (0, 0, 0)
EAST: Vector = (1, 0, 0)
WEST: Vector = (-1, 0, 0)
NORTH: Vector = (0, 1, 0)
SOUTH: Vector = (0, -1, 0)
UP: Vector = (0, 0, 1)
DOWN: Vector = (0, 0, -1)


def moved(point: Vector, direction: Vector, distance: float) -> Vector:
    x, y, z = (p + d * distance for p, d in zip(point, direction, strict=True))
    return x, y, z


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def beside(heading: Vector) -> Vector:
    """A level direction at right angles to `heading`."""
    return NORTH if heading in (UP, DOWN) else cross(UP, heading)


@dataclass(frozen=True)
class Frame:
    origin: Vector = ORIGIN
    x: Vector = EAST
    y: Vector = NORTH

    def point(self, local: Vector) -> Vector:
        point = self.origin
        for axis, distance in zip((self.x, self.y, cross(self.x, self.y)), local, strict=True):
            point = moved(point, axis, distance)
        return point


@dataclass(frozen=True)
class Section:
    """A rectangle; or, with no height, a circle of diameter `width`, hollow if it has a wall."""

    width: float
    height: float = 0
    wall: float = 0


@dataclass(frozen=True)
class Prism:
    section: Section
    length: float
    start: Vector = ORIGIN
    heading: Vector = EAST


@dataclass(frozen=True)
class Elbow:
    """A quarter turn from the origin, heading along X, to (radius, radius), heading along Y."""

    section: Section
    radius: float


Solid = Prism | Elbow


class Geometry:
    """Writes the records for the values above."""

    def __init__(self, file: StepFile) -> None:
        self.file = file

    def point(self, *coordinates: float) -> Token:
        return self.file.shared("IfcCartesianPoint", [float(c) for c in coordinates])

    def direction(self, vector: Vector) -> Token:
        return self.file.shared("IfcDirection", [float(c) for c in vector])

    def axes(self, frame: Frame) -> Token:
        turned = (frame.x, frame.y) != (EAST, NORTH)
        z = self.direction(cross(frame.x, frame.y)) if turned else None
        x = self.direction(frame.x) if turned else None
        return self.file.shared("IfcAxis2Placement3D", self.point(*frame.origin), z, x)

    def profile(self, section: Section) -> Token:
        head = (enum("AREA"), None, self.file.shared("IfcAxis2Placement2D", self.point(0, 0), None))
        width, height, wall = float(section.width), float(section.height), float(section.wall)
        if height:
            return self.file.shared("IfcRectangleProfileDef", *head, width, height)
        if wall:
            return self.file.shared("IfcCircleHollowProfileDef", *head, width / 2, wall)
        return self.file.shared("IfcCircleProfileDef", *head, width / 2)

    def solid(self, solid: Solid) -> Token:
        profile = self.profile(solid.section)
        if isinstance(solid, Elbow):
            pivot = self.point(solid.radius, 0, 0)
            axis = self.file.shared("IfcAxis1Placement", pivot, self.direction(NORTH))
            position = self.axes(Frame(ORIGIN, NORTH, UP))
            return self.file.add("IfcRevolvedAreaSolid", profile, position, axis, math.pi / 2)
        across = beside(solid.heading)
        position = self.axes(Frame(solid.start, across, cross(solid.heading, across)))
        return self.file.add(
            "IfcExtrudedAreaSolid", profile, position, self.direction(UP), float(solid.length)
        )

    def line(self, length: float) -> Token:
        return self.file.add("IfcPolyline", [self.point(*ORIGIN), self.point(length, 0, 0)])

    def instance(self, representation_map: Token) -> Token:
        operator = "IfcCartesianTransformationOperator3D"
        unmoved = self.file.shared(operator, None, None, self.point(*ORIGIN), None, None)
        return self.file.add("IfcMappedItem", representation_map, unmoved)
