"""Lower bounds on escapement and their error rates (Chinook Technical Committee)."""
