"""Read rows of values, and decide whether they are tuples or claims. Start at
`tuples_or_claims.py`.
"""
