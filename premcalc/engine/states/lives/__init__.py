"""The chances of lives that die by their own tables or laws, alone or joined by a copula."""
