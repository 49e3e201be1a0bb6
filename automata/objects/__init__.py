"""The counted objects themselves: listed in turn, or drawn at random."""
