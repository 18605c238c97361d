"""What the catch is worth, and what processing capacity adds."""
