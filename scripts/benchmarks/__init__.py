"""One module a topic; its `run()` yields `measuring.Ratio`s."""
