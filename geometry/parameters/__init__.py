"""Each ornament's parameters, stated once. Panels, operators and flags follow from them.

Nothing here imports numpy: these modules load when the extension is enabled.
"""
