"""Managers' rules: from what is known to hours open by area."""
