"""Allen and Edwards, arXiv:2107.02589: its two lemmas, its statements, its bijection and its figures."""
