"""Pictures: a layout makes a scene in plain coordinates, and each back end writes it out."""
