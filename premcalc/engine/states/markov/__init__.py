"""The chances of a Markov chain: a user's own states, widowhood, and lapses from some states."""
