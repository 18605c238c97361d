"""The terminal screens of the game and the lessons."""
