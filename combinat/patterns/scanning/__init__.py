"""Where sequences break a constraint: for certain, or depending on an unknown base."""
