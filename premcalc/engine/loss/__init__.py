"""The distribution of one policy's loss at issue."""
