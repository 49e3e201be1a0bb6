"""Views: digraphs that are made from another, with other ends, fewer nodes or other walks."""
