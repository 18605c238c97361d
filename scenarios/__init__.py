"""What to run, and running it: a season, a century, a study."""
