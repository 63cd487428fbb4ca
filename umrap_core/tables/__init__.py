"""Tables in and out: `read` and `write`, over formats, columns and cells."""
