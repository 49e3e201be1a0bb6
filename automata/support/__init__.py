"""What every layer needs: errors, limits, big integers as text, files and workers."""
