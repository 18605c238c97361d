"""Those who act in a season, and the messages they send."""
