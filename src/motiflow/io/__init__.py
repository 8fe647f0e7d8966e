"""Reading users' files, and writing atomically. No package above this one knows of a path."""
