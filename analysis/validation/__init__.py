"""Our results beside the published ones."""
