"""One module per topic; its `run()` yields `measuring.Ratio`s."""
