"""From a book to its figures: the one path that quotes, batches and grids all take."""
