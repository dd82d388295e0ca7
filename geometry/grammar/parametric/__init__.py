"""Matching by corners: a figure of straight lines finds all that show the same meetings, turns and relations."""
