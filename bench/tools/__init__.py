"""The benchmark hub in each tool. `solve(case)` builds it, solves it and returns its cost."""
