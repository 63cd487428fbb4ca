"""The largest inputs that are taken. Past them comes a refusal, before any long work starts."""

MAX_FILE_BYTES = 10 * 2**20
MAX_UNPACKED_BYTES = 100 * 2**20
MAX_SUBSYSTEMS = 1_000
MAX_ROWS = 5_000
MAX_UNITS = 100
MAX_DEPTH = 40
"""Of groups within groups, and of brackets in `needs`."""
MAX_NESTING = 120
"""Of those together, and of the series and parallel parts that `fed_by` makes."""
MAX_MEMBERS = 200
MAX_MENTIONS = 600
"""Of names in one `needs` cell."""
MAX_DIAGRAM_NODES = 100_000
MAX_OUTPUT_LEVELS = 5_000
"""That the capacities can add up to, below the peak demand."""
MAX_YEARS = 200
MAX_EXPERT_POINTS = 50
MAX_BENDS = 250
MAX_CHOICES_PER_SUBSYSTEM = 30_000
MAX_CHOICES = 200_000
MAX_TABLE_VALUES = 40_000_000
"""Choices times belief levels: 320 MB an array."""
MAX_COLONY_SIZE = 2_000
MAX_CYCLES = 10_000
MAX_MAGNITUDE = 1e30
"""No number in a table is larger, nor, 0 aside, smaller than its reciprocal, so that sums of squares stay finite."""
MAX_CELL_LENGTH = 4_000
MAX_NAME_LENGTH = 200
MAX_EXPONENT = 10
"""Of p and q in the cost formula, either sign."""
MAX_LOGNORMAL_SPREAD = 10
MAX_SOURCE_ROWS = 200_000
"""Of a file, before the user picks rows from it."""
MAX_SOURCE_COLUMNS = 1_000
MAX_SHEET_CELLS = 500_000
MAX_WORKBOOK_CELLS = 1_000_000
"""Of the sheet of designs in a workbook that is written. More designs are thinned, not refused."""
