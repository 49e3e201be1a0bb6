"""What a search hands to a checker, one file for each method of proof, and the same as JSON."""
