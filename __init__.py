"""Arabesque: exact, editable ornament. Importing this package imports neither bpy nor numpy."""

from .geometry.base.garbage import collector_paused

__version__ = "0.2.0"


def register() -> None:
    """Add Arabesque's properties, operators, panels and handlers to Blender."""
    with collector_paused():
        from .operators import registration

        registration.register()


def unregister() -> None:
    """Take back all that `register` added."""
    from .operators import registration

    registration.unregister()
