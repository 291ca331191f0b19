"""Reading the files that users keep patterns and sequences in."""
