"""How it is drawn: the terminal, CSV, JSON, Markdown, the page, charts and workbooks."""
