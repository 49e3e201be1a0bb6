"""From tiles and a certificate to obligations for a solver. Nothing here samples, fits or imports the search."""
