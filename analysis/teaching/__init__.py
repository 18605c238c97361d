"""Debriefs, class marking and the sources of a missed goal."""
