"""What the user describes: networks, circuits and their components."""
