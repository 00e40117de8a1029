"""One module a family of components."""
