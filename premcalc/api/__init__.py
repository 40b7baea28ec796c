"""What the commands call: each module takes input through the readers and the engine to a report."""
