"""From a system to a proven result."""
