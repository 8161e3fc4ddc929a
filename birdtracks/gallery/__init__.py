"""Pages and pictures from a folder of .bt files."""
