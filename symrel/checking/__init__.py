"""Judging a claimed result: the parser, the verdicts and the diagnoses."""
