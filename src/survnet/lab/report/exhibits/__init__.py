"""Tables and charts, and their rendering to HTML, LaTeX and CSV."""
