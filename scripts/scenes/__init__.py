"""One module an ornament; its `SCENES` are the gallery's pictures."""
