"""Each ornament's parameters, stated once. Panels, operators and flags follow from them."""
