"""Reading and writing DXF. Only `library` may be imported before it has loaded ezdxf."""
