"""Decide what to search next. A plan depends on the store, the seed and past results alone."""
