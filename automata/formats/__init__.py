"""Files and other libraries: reading and writing digraphs and sequences."""
