"""One tuple in its forms: offsets, packed gaps, and certificates. Nothing here knows of a store."""
