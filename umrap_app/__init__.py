"""The dashboard, the report and the command line. Nothing here is public API."""
