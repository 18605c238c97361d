"""The game in a browser: one protocol, one page, and two ways to carry requests between them."""
