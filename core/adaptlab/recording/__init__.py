"""A speaker's own takes: what to read, whether a take is sound, and the session that keeps it."""
