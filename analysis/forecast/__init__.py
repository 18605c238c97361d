"""A real season followed from its counts to date."""
