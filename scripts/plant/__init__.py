"""The parts that make_plant.py builds the bundled model from."""
