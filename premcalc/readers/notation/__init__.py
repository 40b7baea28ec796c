"""One cell: numbers, dates, units and ranges as people write them."""
