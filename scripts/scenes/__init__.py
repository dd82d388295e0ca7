"""One module per ornament; its `SCENES` are the gallery's pictures."""
