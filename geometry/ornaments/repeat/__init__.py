"""Repeats: wallpapers, friezes and rosettes."""
