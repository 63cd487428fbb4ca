"""Results as tables, HTML, figures and files. No Streamlit."""
