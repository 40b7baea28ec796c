"""The profit test and its measures."""
