"""A scene in each output format."""
