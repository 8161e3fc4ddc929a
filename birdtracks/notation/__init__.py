"""Reading and writing the notation, and the other text formats."""
