"""The leaves of a scroll: their forms, and their places."""
