"""The parts of the table reader: bytes to cells, and cells to numbers and dates."""
