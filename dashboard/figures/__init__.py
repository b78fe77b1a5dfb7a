"""Result to plotly figure. Shared by the pages and the report, so nothing here imports streamlit."""
