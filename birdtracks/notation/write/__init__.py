"""From sums of diagrams to text."""
