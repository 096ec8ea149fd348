"""What every reader needs: clean text, its integers and cells, and the form of a result."""
