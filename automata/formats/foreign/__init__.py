"""Graph files, as other people and programs write them. Each reader gives an `EdgeTable`."""
