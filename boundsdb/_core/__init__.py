"""What every floor stands on: records, errors, limits and small helpers."""
