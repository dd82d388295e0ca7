"""The panels, menus and overlays that belong to no one ornament."""
