"""One module per command, named after it.

Its docstring's first line is the command's help. It has `configure(parser)` and `run(arguments)`, which returns
an exit status or None.
"""
