"""The pages that show live adaptation. They draw histories, and compute nothing about speech."""
