"""Encoders and decoders behind one interface, and the file container."""
