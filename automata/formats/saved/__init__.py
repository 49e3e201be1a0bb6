"""The formats that we write, which lose nothing: JSON, and GraphML and Matrix Market with our metadata."""
