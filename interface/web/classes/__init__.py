"""Classes on the server: shared seasons and sealed assignments."""
