"""A scroll as ironwork: its frame and collars, its solid bars, and what the workshop needs to make it."""
