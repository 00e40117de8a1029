"""Files in and out: the profile reader, the site file and the report."""
