"""Numbers, lists and the user's text as prose."""
