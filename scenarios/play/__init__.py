"""Games, campaigns and assignments."""
