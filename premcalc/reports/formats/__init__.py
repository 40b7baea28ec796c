"""Writers that turn calculated results into terminal tables, CSV, JSON, Markdown, HTML, charts and workbooks."""
