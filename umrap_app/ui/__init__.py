"""All that uses Streamlit: shared parts, then a folder or a file for each page."""
