"""From text to sums of diagrams."""
