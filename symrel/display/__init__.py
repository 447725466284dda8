"""LaTeX, HTML, drawings and plots. Plain data comes in; no mathematics is imported."""
