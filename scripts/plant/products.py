"""Spaces, types, elements and ports, in each schema's own form; and runs that link them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from plant.geometry import ORIGIN, Frame, Prism, Section, Solid, Vector, beside, moved
from plant.project import Colour, Project
from plant.step import Token, enum

# In IFC2X3 only the type says what a flow element is.
GENERIC_CLASS = {
    "IfcAirTerminal": "IfcFlowTerminal",
    "IfcBoiler": "IfcEnergyConversionDevice",
    "IfcCableCarrierSegment": "IfcFlowSegment",
    "IfcCableSegment": "IfcFlowSegment",
    "IfcChiller": "IfcEnergyConversionDevice",
    "IfcCoil": "IfcEnergyConversionDevice",
    "IfcDuctFitting": "IfcFlowFitting",
    "IfcDuctSegment": "IfcFlowSegment",
    "IfcFan": "IfcFlowMovingDevice",
    "IfcPipeFitting": "IfcFlowFitting",
    "IfcPipeSegment": "IfcFlowSegment",
    "IfcPump": "IfcFlowMovingDevice",
    "IfcSpaceHeater": "IfcEnergyConversionDevice",
    "IfcValve": "IfcFlowController",
}


@dataclass(frozen=True)
class Product:
    record: Token
    placement: Token
    frame: Frame  # In the world.


@dataclass(frozen=True)
class Socket:
    """Where a port sits in its owner's frame. An inlet is a SINK, and an outlet a SOURCE."""

    name: str
    direction: str
    at: Vector
    medium: str


@dataclass(frozen=True)
class Port:
    record: Token
    at: Vector  # In the world.


@dataclass(frozen=True)
class Element(Product):
    ports: dict[str, Port] = field(default_factory=dict)


@dataclass(frozen=True)
class Kind:
    """A type. A segment's has a section; any other has a representation map and sockets."""

    record: Token
    occurrence_class: str
    name: str
    medium: str
    section: Section | None
    representation_map: Token | None
    sockets: Sequence[Socket]


@dataclass(frozen=True)
class System:
    record: Token
    word: str
    layer: str
    paint: tuple[str, Colour]


def in_line(medium: str, outlet: Vector) -> list[Socket]:
    return [Socket("Inlet", "SINK", ORIGIN, medium), Socket("Outlet", "SOURCE", outlet, medium)]


class Model(Project):
    def place(self, frame: Frame, parent: Product | None) -> Token:
        """`frame` is in the world. No parent is turned, so its origin is all that comes off."""
        origin = moved(frame.origin, parent.frame.origin, -1) if parent else frame.origin
        axes = self.geometry.axes(Frame(origin, frame.x, frame.y))
        return self.file.add("IfcLocalPlacement", parent.placement if parent else None, axes)

    def shape(self, layer: str, *representations: Token) -> Token:
        self.layers[layer] += representations
        return self.file.add("IfcProductDefinitionShape", None, None, representations)

    def spatial(
        self,
        keyword: str,
        name: str,
        parent: Product | None,
        *rest: object,
        at: Vector = ORIGIN,
        shape: Token | None = None,
    ) -> Product:
        placement = self.place(Frame(at), parent)
        head = (name, None, None, placement, shape, None, enum("ELEMENT"))
        record = self.rooted(keyword, name, *head, *rest)
        self.relate("IfcRelAggregates", parent.record if parent else self.root, record)
        return Product(record, placement, Frame(at))

    def element(
        self,
        keyword: str,
        tag: str,
        name: str | None,
        frame: Frame,
        parent: Product,
        shape: Token | None,
        *rest: object,
        label: str | None = None,
    ) -> Element:
        placement = self.place(frame, parent)
        record = self.rooted(keyword, tag, name, None, label, placement, shape, tag, *rest)
        return Element(record, placement, frame)

    def contain(self, place: Product, element: Product) -> None:
        self.relate("IfcRelContainedInSpatialStructure", place.record, element.record)

    def system(self, name: str, word: str, layer: str, colour: Colour, building: Product) -> System:
        keyword = "IfcSystem" if self.is_2x3 else "IfcDistributionSystem"
        record = self.rooted(keyword, name, name, None, None, *self.since_ifc4(None, enum(word)))
        if self.is_4x3:
            self.relate("IfcRelReferencedInSpatialStructure", building.record, record)
        else:
            self.relate("IfcRelServicesBuildings", record, building.record)
        return System(record, word, layer, (name, colour))

    def kind(
        self,
        occurrence_class: str,
        name: str,
        predefined: str,
        material: Token,
        *,
        medium: str = "PIPE",
        section: Section | None = None,
        solids: Sequence[Solid] = (),
        sockets: Sequence[Socket] = (),
        sets: dict[str, list[Token]] | None = None,
        label: str | None = None,
    ) -> Kind:
        mapped = None
        if solids:
            origin = self.geometry.axes(Frame())
            mapped = self.file.add("IfcRepresentationMap", origin, self.body(solids))
        definitions = [self.property_set(name, n, *members) for n, members in (sets or {}).items()]
        values = (definitions or None, [mapped] if mapped else None, None, label, enum(predefined))
        record = self.rooted(occurrence_class + "Type", name, name, None, None, *values)
        self.relate("IfcRelAssociatesMaterial", material, record)
        return Kind(record, occurrence_class, name, medium, section, mapped, sockets)

    def port(self, owner: Token, within: Token | None, socket: Socket, system: str | None) -> Token:
        key = f"{socket.name} of {self.keys[owner]}"
        placement = self.file.add("IfcLocalPlacement", within, self.geometry.axes(Frame(socket.at)))
        values = (socket.name, None, None, placement, None, enum(socket.direction))
        added = self.since_ifc4(enum(socket.medium), enum(system))
        port = self.rooted("IfcDistributionPort", key, *values, *added)
        if self.is_2x3:
            self.rooted("IfcRelConnectsPortToElement", f"owner of {key}", None, None, port, owner)
        else:
            self.relate("IfcRelNests", owner, port)
        return port

    def link(self, source: Port, sink: Port) -> None:
        assert source.at == sink.at, f"{self.keys[source.record]} is at {source.at}, not {sink.at}"
        key = f"link from {self.keys[source.record]}"
        self.rooted("IfcRelConnectsPorts", key, None, None, source.record, sink.record, None)


@dataclass
class Run:
    """Lays elements end to end, downstream, and links each one's inlet to the last outlet."""

    model: Model
    system: System
    place: Product
    at: Vector
    heading: Vector
    last: Port | None = None

    def segment(self, tag: str, kind: Kind, length: float) -> Element:
        model = self.model
        assert kind.section
        axis = model.representation("Axis", "Curve3D", model.geometry.line(length))
        body = model.body([Prism(kind.section, length)], self.system.paint)
        shape = model.shape(self.system.layer, axis, body)
        element = self.lay(tag, kind.name, kind, shape, in_line(kind.medium, (length, 0, 0)))
        model.contain(self.place, element)
        quantities = f"Qto_{kind.occurrence_class.removeprefix('Ifc')}BaseQuantities"
        model.measure(element.record, quantities, length)
        return element

    def part(
        self,
        tag: str,
        kind: Kind,
        name: str | None = None,
        *,
        side: Vector | None = None,
        whole: Product | None = None,
        predefined: str | None = None,
        label: str | None = None,
    ) -> Element:
        """`side` is where the part's Y points: the way that a bend turns, or a tee branches."""
        model = self.model
        assert kind.representation_map
        item = model.geometry.instance(kind.representation_map)
        shape = model.shape(
            self.system.layer, model.representation("Body", "MappedRepresentation", item)
        )
        element = self.lay(
            tag, name or kind.name, kind, shape, kind.sockets, side, whole, predefined, label
        )
        if whole:
            model.relate("IfcRelAggregates", whole.record, element.record)
        else:
            model.contain(self.place, element)
        return element

    def bend(self, tag: str, kind: Kind, towards: Vector, predefined: str | None = None) -> None:
        self.part(tag, kind, side=towards, predefined=predefined)
        self.heading = towards

    def end_at(self, sink: Port) -> None:
        assert self.last
        self.model.link(self.last, sink)

    def branch(self, source: Port, heading: Vector) -> Run:
        return Run(self.model, self.system, self.place, source.at, heading, source)

    def lay(
        self,
        tag: str,
        name: str,
        kind: Kind,
        shape: Token,
        sockets: Sequence[Socket],
        side: Vector | None = None,
        whole: Product | None = None,
        predefined: str | None = None,
        label: str | None = None,
    ) -> Element:
        """The first socket is the inlet, and the run goes on from the second."""
        model = self.model
        keyword = GENERIC_CLASS[kind.occurrence_class] if model.is_2x3 else kind.occurrence_class
        frame = Frame(self.at, self.heading, side or beside(self.heading))
        added = model.since_ifc4(enum(predefined))
        parent = whole or self.place
        element = model.element(keyword, tag, name, frame, parent, shape, *added, label=label)
        model.relate("IfcRelDefinesByType", kind.record, element.record)
        model.relate("IfcRelAssignsToGroup", self.system.record, element.record)
        for socket in sockets:
            word = self.system.word if socket.medium == sockets[0].medium else None
            port = model.port(element.record, element.placement, socket, word)
            element.ports[socket.name] = Port(port, frame.point(socket.at))
        inlet, *outlets = element.ports.values()
        if self.last:
            self.end_at(inlet)
        if outlets:
            self.last, self.at = outlets[0], outlets[0].at
        return element
