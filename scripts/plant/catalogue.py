"""The materials and types that the plant room is built from."""

from __future__ import annotations

import math

from plant.geometry import NORTH, ORIGIN, Elbow, Prism, Section, Solid
from plant.products import Kind, Model, Socket, in_line
from plant.step import Token

DN25, DN50, DN65 = Section(33.7, wall=3.2), Section(60.3, wall=3.6), Section(76.1, wall=3.6)
DUCT = Section(300, 300)
LENGTH = "IfcPositiveLengthMeasure"


class Catalogue:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.steel = model.material("Steel", 7850.0, (0.55, 0.57, 0.6))
        self.brass = model.material("Brass", 8500.0, (0.8, 0.65, 0.2))
        self.wool = model.material("Mineral wool", 80.0, (0.9, 0.88, 0.7))
        self.concrete = model.material("Concrete", 2400.0, (0.75, 0.75, 0.72))
        self.copper = model.material("Copper", 8960.0, (0.72, 0.45, 0.2))
        self.add_pipework()
        self.add_water_plant()
        self.add_air_plant()
        self.tray = model.kind(
            "IfcCableCarrierSegment",
            "Cable tray 200",
            "CABLETRAYSEGMENT",
            self.steel,
            medium="CABLECARRIER",
            section=Section(200, 20),
        )
        self.cable = model.kind(
            "IfcCableSegment",
            "Cable 5 × 2.5 mm²",
            "CABLESEGMENT",
            self.copper,
            medium="CABLE",
            section=Section(16),
        )

    def pipe(self, nominal: int, section: Section, predefined: str) -> Kind:
        model = self.model
        common = [
            model.size("NominalDiameter", nominal),
            model.size("InnerDiameter", section.width - 2 * section.wall),
            model.size("OuterDiameter", section.width),
            model.bounded("TemperatureRange", "IfcThermodynamicTemperatureMeasure", -10.0, 110.0),
        ]
        name, sets = f"Steel pipe DN{nominal}", {"Pset_PipeSegmentTypeCommon": common}
        return model.kind(
            "IfcPipeSegment", name, predefined, self.steel, section=section, sets=sets
        )

    def bend(self, keyword: str, name: str, elbow: Elbow, medium: str) -> Kind:
        model, sets = self.model, {}
        if not model.is_2x3:
            older = f"Pset_{keyword.removeprefix('Ifc')}TypeBend"
            if model.is_4x3 or medium == "PIPE":
                sets["Pset_FittingBend" if model.is_4x3 else older] = [
                    model.single("BendAngle", "IfcPositivePlaneAngleMeasure", math.pi / 2),
                    model.single("BendRadius", LENGTH, float(elbow.radius)),
                ]
        sockets = in_line(medium, (elbow.radius, elbow.radius, 0))
        return model.kind(
            keyword, name, "BEND", self.steel, solids=[elbow], sockets=sockets, sets=sets
        )

    def straight(
        self,
        keyword: str,
        name: str,
        predefined: str,
        *prisms: Prism,
        material: Token | None = None,
        sets: dict[str, list[Token]] | None = None,
        label: str | None = None,
    ) -> Kind:
        """A part that water passes straight through."""
        sockets = in_line("PIPE", (max(p.start[0] + p.length for p in prisms), 0, 0))
        made_of = material or self.steel
        return self.model.kind(
            keyword,
            name,
            predefined,
            made_of,
            solids=prisms,
            sockets=sockets,
            sets=sets,
            label=label,
        )

    def add_pipework(self) -> None:
        model, fitting = self.model, "IfcPipeFitting"
        self.dn25 = self.pipe(25, DN25, "USERDEFINED")  # Gap: only its Name can label it.
        self.dn50 = self.pipe(50, DN50, "RIGIDSEGMENT")
        self.dn65 = self.pipe(65, DN65, "RIGIDSEGMENT")
        self.elbow = self.bend(fitting, "Elbow 90° DN50", Elbow(DN50, 100), "PIPE")
        arms: list[Solid] = [Prism(DN50, 200), Prism(DN50, 100, (100, 0, 0), NORTH)]
        sockets = [
            Socket("Inlet", "SINK", ORIGIN, "PIPE"),
            Socket("Outlet#1", "SOURCE", (200, 0, 0), "PIPE"),
            Socket("Outlet#2", "SOURCE", (100, 100, 0), "PIPE"),
        ]
        self.tee = model.kind(
            fitting, "Tee DN50", "JUNCTION", self.steel, solids=arms, sockets=sockets
        )
        common = [model.single("FittingLossFactor", "IfcReal", 0.3)]
        if model.is_2x3:
            common.append(model.listed("NominalDiameter", LENGTH, 50.0, 25.0))
        steps = Prism(DN50, 50), Prism(DN25, 50, (50, 0, 0))
        sets = {"Pset_PipeFittingTypeCommon": common}
        self.reducer = self.straight(fitting, "Reducer DN50/25", "TRANSITION", *steps, sets=sets)
        self.strainer = self.straight(
            fitting, "Y-strainer DN50", "USERDEFINED", Prism(Section(100), 150), label="Strainer"
        )

    def add_water_plant(self) -> None:
        model, valve = self.model, Prism(Section(130), 150)
        sets = {
            "Pset_ValveTypeCommon": [model.enumerated("ValveMechanism", "BALL")],
            "Plant_Maintenance": [
                model.single("IntervalMonths", "IfcInteger", 12),
                model.listed("Tasks", "IfcLabel", "Exercise", "Check for leaks"),
            ],
        }
        self.ball_valve = self.straight(
            "IfcValve", "Ball valve", "ISOLATING", valve, material=self.brass, sets=sets
        )
        # Gap: its occurrences have the label.
        self.balancing_valve = self.straight(
            "IfcValve", "BV-200", "USERDEFINED", valve, material=self.brass
        )
        sets = {
            "Pset_PumpTypeCommon": [model.single("ConnectionSize", LENGTH, 50.0)],
            "Plant_Duty": [model.single("Head", "IfcLengthMeasure", 6.5, model.metre())],
        }
        self.pump = self.straight(
            "IfcPump", "Circulator 50-65", "CIRCULATOR", Prism(Section(280), 300), sets=sets
        )
        if not model.is_2x3:  # There, only an element can have ports.
            for socket in self.pump.sockets:
                model.port(self.pump.record, None, socket, None)
        self.boiler = self.straight(
            "IfcBoiler", "Condensing boiler 80 kW", "WATER", Prism(Section(600, 1000), 800)
        )
        panel = "PANELRADIATOR" if model.is_2x3 else "RADIATOR"
        self.radiator = self.straight(
            "IfcSpaceHeater", "Panel radiator 1000 × 600", panel, Prism(Section(100, 600), 1000)
        )

    def add_air_plant(self) -> None:
        model = self.model
        shape = "CrossSectionShape" if model.is_4x3 else "Shape"
        common = [model.enumerated(shape, "RECTANGULAR"), model.size("NominalHeight", 300)]
        self.duct = model.kind(
            "IfcDuctSegment",
            "Lined duct 300 × 300",
            "RIGIDSEGMENT",
            model.composite("Lined steel", Casing=self.steel, Lining=self.wool),
            medium="DUCT",
            section=DUCT,
            sets={"Pset_DuctSegmentTypeCommon": common},
        )
        self.duct_bend = self.bend("IfcDuctFitting", "Duct bend 90°", Elbow(DUCT, 300), "DUCT")
        self.fan = model.kind(
            "IfcFan",
            "Axial fan 500",
            "TUBEAXIAL",
            self.steel,
            solids=[Prism(Section(600), 600)],
            sockets=[
                *in_line("DUCT", (600, 0, 0)),
                Socket("Power", "SINK", (300, 300, 0), "CABLE"),
            ],
        )
        water = [
            Socket("ChilledWaterIn", "SINK", (200, 0, -300), "PIPE"),
            Socket("ChilledWaterOut", "SOURCE", (200, -300, 0), "PIPE"),
        ]
        self.coil = model.kind(
            "IfcCoil",
            "Cooling coil 4-row",
            "WATERCOOLINGCOIL",
            self.copper,
            solids=[Prism(Section(600, 600), 400)],
            sockets=[*in_line("DUCT", (400, 0, 0)), *water],
        )
        self.diffuser = model.kind(
            "IfcAirTerminal",
            "Swirl diffuser",
            "NOTDEFINED",
            self.steel,
            solids=[Prism(Section(600, 600), 80)],
            sockets=[Socket("Inlet", "SINK", ORIGIN, "DUCT")],
        )
