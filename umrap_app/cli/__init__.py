"""The `umrap` command."""
