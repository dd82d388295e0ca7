"""Curves of any kind as they are drawn, with nothing recognised in them: how far points are from them, where they
cross, and which stretches of them other curves cover."""
