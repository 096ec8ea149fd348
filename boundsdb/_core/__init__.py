"""What every other package uses: plain records, errors, limits and small helpers."""
