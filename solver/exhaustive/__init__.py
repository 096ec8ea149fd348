"""The search for lower bounds on H(k). docs/mathematics/exhaustive-search.md proves its rules."""
