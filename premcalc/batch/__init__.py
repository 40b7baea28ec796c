"""The batch pipeline: files of policies are read, priced and written a chunk at a time."""
