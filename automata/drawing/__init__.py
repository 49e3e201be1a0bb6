"""Pictures of digraphs and boards, as DOT, SVG, PDF, PNG and TikZ."""
