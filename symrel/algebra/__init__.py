"""The Formula, and the forms that it takes."""
