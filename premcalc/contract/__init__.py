"""What is promised, what is assumed and what is asked for. The engine reads nothing else."""
