"""The release number, which is recorded with every run."""

VERSION = "0.6.0"
