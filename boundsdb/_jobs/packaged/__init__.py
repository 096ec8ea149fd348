"""The data that ships with the package: bring it into a store, or answer from it with none."""
