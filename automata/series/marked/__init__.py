"""Series in several variables: x for the size, and one more for each kind of marked tile."""
