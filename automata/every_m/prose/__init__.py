"""The proofs as people read them: paragraphs and tables with formulas in m."""
