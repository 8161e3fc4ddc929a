"""One diagram: engines propose sketches, and one score chooses."""
