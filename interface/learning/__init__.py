"""The bay as an environment for learning agents."""
