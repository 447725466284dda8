"""What every layer needs: errors, limits, and a watch on long work."""
