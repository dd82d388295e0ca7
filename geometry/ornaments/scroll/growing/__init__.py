"""Growing the circles of a scroll inside an outline."""
