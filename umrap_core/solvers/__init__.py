"""Searches and proofs. They see arrays of choices, and nothing of what the choices mean."""
