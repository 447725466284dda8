"""The published methods, one module each, with their steps kept for typesetting."""
