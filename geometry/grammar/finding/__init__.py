"""Finding a pattern in a design: which searches to make, the conditions on their results, and the matches."""
