"""What is asked: the fields, and the rules that turn their values into policies."""
