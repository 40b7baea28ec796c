"""Who is in which state: the chances of survival and death for a group of lives."""
