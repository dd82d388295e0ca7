"""Properties, panels, overlays and live updates; reading and writing the scene."""
