"""Claims about a set and a channel: proved for all lengths, or checked up to one."""
