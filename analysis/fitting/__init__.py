"""Spawner-recruit models fitted to brood tables."""
