"""Comparing, sweeping and tuning managers' rules."""
