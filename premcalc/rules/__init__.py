"""From a group of rows to its contract, bases and request, or else to the problems of each row."""
