"""Files, settings and users' tables."""
