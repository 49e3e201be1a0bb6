"""One web page on which to walk a digraph or a lemma. The folder `page` holds its template, style and script."""
