"""One module a part of the interface; its `tour(window)` uses it as a user would."""
