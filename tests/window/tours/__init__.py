"""Tours of the interface. Each is a generator that is given the `Window`, and uses it as a user would."""
