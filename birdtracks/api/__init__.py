"""The objects that users hold. Their names are exported by the package itself."""
