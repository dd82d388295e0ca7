"""What can be dragged in the viewport, and the guides that are drawn with it. Nothing here draws."""
