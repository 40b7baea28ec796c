"""Reserves by each method, and surrender values."""
