"""The exhaustive search, which bounds H(k) from below. docs/lower-bounds.md proves its rules."""
