"""From what a user asked for to its figures: the one path that quotes, batches and grids all take."""
