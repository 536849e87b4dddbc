"""What the public functions are built from: their shared keywords, the running of requests, and the results."""
