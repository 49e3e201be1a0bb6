"""Questions that draw on both counting and matching: compare, explain and discover."""
