"""Who is in which state: the chances of survival, of each move and of a lapse, before any money."""
