"""Numbers, lists and answers as prose."""
