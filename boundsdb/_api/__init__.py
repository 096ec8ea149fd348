"""The public interface. The command line is built on it.

A look-up must be quick, so what writes or searches is imported only by the call that needs it.
"""
