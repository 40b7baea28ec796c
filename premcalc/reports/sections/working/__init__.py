"""The working: a quote's calculation set out step by step, as a textbook would."""
