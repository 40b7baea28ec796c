"""From what a user entered, as flags, a file, a frame or a grid, to a book that can be priced."""
