"""Exhaustive searches: `prove`, `patterns` and `recheck`."""
