"""Telling which curves are segments and elliptic arcs: `exact` for those that are, `fitted` for those nearly so."""
