"""What can be worked out from the messages received."""
