"""The parts of bench.py: the jobs, their inputs, the measuring and the report."""
