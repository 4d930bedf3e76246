#!/usr/bin/env python3
"""Write the bundled model, a small plant room, as IFC4, IFC2X3 and IFC4X3.

This file is the layout, in millimetres; plant/catalogue.py has the types. The USERDEFINED gaps
are deliberate, and each is marked "Gap". Flow elements have no PredefinedType of their own in
IFC2X3, so that model lacks their gaps.
"""

from __future__ import annotations

import argparse
from pathlib import Path

from plant.catalogue import DN65, LENGTH, Catalogue
from plant.geometry import DOWN, EAST, SOUTH, UP, WEST, Frame, Prism, Section
from plant.products import Element, Model, Run
from plant.step import Token, enum

FILES = {
    "plant.ifc": ("IFC4", "DesignTransferView"),
    "plant-2x3.ifc": ("IFC2X3", "CoordinationView"),
    "plant-4x3.ifc": ("IFC4X3_ADD2", "DesignTransferView"),
}


class Plant:
    def __init__(self, schema: str) -> None:
        self.model = Model(schema, "Mühlbach plant room")
        self.parts = Catalogue(self.model)
        self.add_building()
        self.add_heating()
        fan, coil = self.add_supply_air()
        self.add_chilled_water(coil)
        self.add_power(fan)

    def add_building(self) -> None:
        model = self.model
        position = ([48, 12, 0], [11, 30, 0], 490000.0)
        site = model.spatial("IfcSite", "Mühlbach", None, *position, None, None)
        if not model.is_2x3:
            model.georeference("EPSG:25832", 685760.0, 5341550.0, 490.0)
        self.building = model.spatial("IfcBuilding", "Energy centre", site, None, None, None)
        storey = "IfcBuildingStorey"
        self.level1 = model.spatial(storey, "Level 1", self.building, 0.0)
        self.level2 = model.spatial(storey, "Level 2", self.building, 3000.0, at=(0, 0, 3000))
        room = model.shape(
            "A-AREA", model.body([Prism(Section(5000, 2800), 7000, (0, 2500, 1400))])
        )
        self.room = model.spatial(
            "IfcSpace", "Plant room", self.level1, enum("INTERNAL"), None, shape=room
        )

        masonry = Prism(Section(5000, 2800), 200, (0, 2500, 1400))
        shape, plain = model.shape("A-WALL", model.body([masonry])), model.since_ifc4(None)
        frame = Frame((7000, 0, 0))
        wall = model.element("IfcWall", "W-1", "East wall", frame, self.level1, shape, *plain)
        model.contain(self.level1, wall)
        model.relate("IfcRelAssociatesMaterial", self.parts.concrete, wall.record)
        rating = model.single("FireRating", "IfcLabel", "EI 60")
        external = model.single("IsExternal", "IfcBoolean", False)
        model.define([wall.record], "Pset_WallCommon", rating, external)
        shape = model.shape("A-WALL", model.body([Prism(Section(400, 400), 300)]))
        frame = Frame((6950, 3000, 2300))
        hole = model.element("IfcOpeningElement", "O-1", "Duct hole", frame, wall, shape, *plain)
        model.rooted("IfcRelVoidsElement", "void of W-1", None, None, wall.record, hole.record)

    def add_heating(self) -> None:
        """A loop from the boiler through Level 2 and back, and a branch that ends open."""
        model, parts = self.model, self.parts
        system = model.system("Heating", "HEATING", "M-HEAT", (0.8, 0.15, 0.1), self.building)
        run = Run(model, system, self.room, (1000, 1000, 500), EAST)
        boiler = run.part("B-1", parts.boiler, "Boiler")
        run.place = self.level1
        pipes = [run.segment("H-01", parts.dn50, 500)]
        valve = run.part("V-1", parts.ball_valve, "Boiler stop valve")
        run.part("F-1", parts.strainer, predefined="USERDEFINED")  # Gap: its type has the label.
        pump = run.part("P-1", parts.pump, "Heating pump")
        pipes.append(run.segment("H-02", parts.dn50, 1000))
        tee = run.part("F-2", parts.tee, side=UP)
        run.part("F-3", parts.reducer)
        pipes.append(run.segment("H-03", parts.dn25, 800))
        radiators = [run.part("R-1", parts.radiator, "Radiator 1").record]

        run = run.branch(tee.ports["Outlet#2"], UP)
        pipes.append(run.segment("H-04", parts.dn50, 2800))
        run.place = self.level2
        run.bend("F-4", parts.elbow, WEST, predefined="USERDEFINED")  # Gap: its type is a BEND.
        pipes.append(run.segment("H-05", parts.dn50, 700))
        run.part("V-2", parts.balancing_valve, "Radiator valve", label="Balancing valve")
        radiators.append(run.part("R-2", parts.radiator, "Radiator 2").record)
        pipes.append(run.segment("H-06", parts.dn50, 1450))
        run.bend("F-5", parts.elbow, DOWN)
        run.place = self.level1
        pipes.append(run.segment("H-07", parts.dn50, 2800))
        run.bend("F-6", parts.elbow, EAST)
        pipes.append(run.segment("H-08", parts.dn50, 400))
        run.end_at(boiler.ports["Inlet"])

        records = [pipe.record for pipe in pipes]
        name = "Pset_FlowSegmentPipeSegment" if model.is_2x3 else "Pset_PipeSegmentOccurrence"
        model.define(records, name, model.single("InteriorRoughnessCoefficient", LENGTH, 0.045))
        self.made_by([boiler.record], "Glühwerk", "GW-80")
        self.made_by(radiators, "暖房工房", "PR-1060")
        sooner = model.single("IntervalMonths", "IfcInteger", 6)  # Overrides its type's.
        model.define([valve.record], "Plant_Maintenance", sooner)
        model.classify("M.10", "Heating pipework", *records)
        model.classify("M.20", "Heating plant", boiler.record, pump.record)
        model.document("manuals/boiler.pdf", "OM-1", "Boiler operator's manual", boiler.record)

    def add_supply_air(self) -> tuple[Element, Element]:
        model, parts = self.model, self.parts
        system = model.system("Supply Air", "VENTILATION", "M-AIR", (0.2, 0.7, 0.4), self.building)
        # Gap: it has no type, so its Name labels it, less the number.
        name, rest = "Air handling unit:482113", (enum("FACTORY"), enum("USERDEFINED"))
        frame = Frame((1500, 3000, 2300))
        unit = model.element("IfcElementAssembly", "AHU-1", name, frame, self.level1, None, *rest)
        model.contain(self.level1, unit)
        run = Run(model, system, self.level1, (500, 3000, 2300), EAST)
        run.segment("A-01", parts.duct, 1000)
        fan = run.part("SF-1", parts.fan, "Supply fan", whole=unit)
        coil = run.part("CC-1", parts.coil, "Cooling coil", whole=unit)
        run.segment("A-02", parts.duct, 5200)
        run.bend("F-7", parts.duct_bend, DOWN)
        # Gap: its type is NOTDEFINED, so the type's Name labels it.
        run.part("AT-1", parts.diffuser, "Office diffuser", predefined="USERDEFINED")
        return fan, coil

    def add_chilled_water(self, coil: Element) -> None:
        """Up from the district main, through the coil, which is in two systems, and away."""
        model, parts = self.model, self.parts
        blue = (0.1, 0.35, 0.85)
        system = model.system("Chilled Water", "CHILLEDWATER", "M-CHW", blue, self.building)
        run = Run(model, system, self.level1, (2300, 3000, 0), UP)
        riser = run.segment("C-01", parts.dn65, 1200)
        run.part("V-3", parts.ball_valve, "Coil stop valve")
        run.segment("C-02", parts.dn65, 650)
        run.end_at(coil.ports["ChilledWaterIn"])
        model.relate("IfcRelAssignsToGroup", system.record, coil.record)
        run = run.branch(coil.ports["ChilledWaterOut"], SOUTH)
        run.part("V-4", parts.balancing_valve, "Coil return valve", label="Balancing valve")
        back = run.segment("C-03", parts.dn65, 700)
        self.insulate(riser, 1200, "I-1", "Pipe insulation 30 mm", "INSULATION")
        self.insulate(back, 700, "I-2", None, "USERDEFINED")  # Gap: nothing can label it.

    def add_power(self, fan: Element) -> None:
        model = self.model
        system = model.system("Power", "ELECTRICAL", "E-POWR", (0.9, 0.6, 0.1), self.building)
        Run(model, system, self.level1, (1800, 4900, 2282), SOUTH).segment(
            "T-01", self.parts.tray, 1500
        )
        run = Run(model, system, self.level1, (1800, 4900, 2300), SOUTH)
        run.segment("E-01", self.parts.cable, 1600)
        run.end_at(fan.ports["Power"])

    def made_by(self, elements: list[Token], maker: str, product: str) -> None:
        model = self.model
        model.define(
            elements,
            "Pset_ManufacturerTypeInformation",
            model.single("Manufacturer", "IfcLabel", maker),
            model.single("ModelLabel", "IfcLabel", product),
        )

    def insulate(self, pipe: Element, length: float, tag: str, name: str | None, word: str) -> None:
        model = self.model
        sleeve = Prism(Section(DN65.width + 60, wall=30), length)
        shape = model.shape("M-INSUL", model.body([sleeve]))
        cover = model.element("IfcCovering", tag, name, pipe.frame, self.level1, shape, enum(word))
        model.contain(self.level1, cover)
        model.relate("IfcRelCoversBldgElements", pipe.record, cover.record)
        model.relate("IfcRelAssociatesMaterial", self.parts.wool, cover.record)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    fixtures = Path(__file__).resolve().parent.parent / "fixtures"
    parser.add_argument("folder", type=Path, nargs="?", default=fixtures)
    folder = parser.parse_args().folder
    for name, (schema, view) in FILES.items():
        text = Plant(schema).model.finish().text(name, view)
        (folder / name).write_bytes(text.encode("ascii"))


if __name__ == "__main__":
    main()
