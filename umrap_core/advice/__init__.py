"""What to tell the designer: the answer, its cautions, and designs in words."""
