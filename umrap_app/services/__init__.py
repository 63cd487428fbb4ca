"""What outlives one run of a page: the store, the workspace and background runs. No Streamlit."""
