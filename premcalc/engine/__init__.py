"""The one engine: probabilities of who is alive, discounted. NumPy only, and no input or output."""
