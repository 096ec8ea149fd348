"""The readers of fixed forms: JSON, certificates and witnesses, arrays, and the site's index."""
