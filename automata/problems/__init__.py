"""The kinds of problem, one to a file. No other layer asks which kind it has."""
