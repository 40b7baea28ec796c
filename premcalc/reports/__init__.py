"""Values to output: sections of typed columns, and the formats that draw them."""
