"""Turning lines that were drawn by hand into a few circles and anchors that follow them."""
