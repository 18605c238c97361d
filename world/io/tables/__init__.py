"""The one reader for users' tables, and the kinds of table it serves."""
