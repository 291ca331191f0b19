"""One module for each command. Its function `run` returns a `Report`."""
