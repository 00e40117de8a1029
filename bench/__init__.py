"""Speed and memory of hubflex, its peers and the book. See `make bench`."""
