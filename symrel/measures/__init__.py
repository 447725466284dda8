"""The questions: a model goes in and a Formula comes out."""
