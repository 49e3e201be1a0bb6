"""The files of the OEIS: whole entries, and lists of terms."""
