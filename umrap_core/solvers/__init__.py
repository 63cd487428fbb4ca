"""One run and its result, and the searches and proofs behind it, which see only arrays of choices."""
