"""Questions put to a Formula."""
