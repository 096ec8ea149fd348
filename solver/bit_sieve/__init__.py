"""Sieving on bits, for the search, its families and the sieves. Lengths are in x = value / 2."""
