"""From the rows of a file, as an equipment list gives them, to the rows of a table."""
