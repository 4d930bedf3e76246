"""The parts of generate_schema.py: readers of the standard, and writers of C tables."""
