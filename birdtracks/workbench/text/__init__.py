"""The document, and edits of it that leave all else as it was."""
