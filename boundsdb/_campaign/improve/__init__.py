"""The search for narrower tuples: `improve_loop.py` hands out the tasks that `planner.py` makes.

A plan depends on the store, the seed and past results alone.
"""
