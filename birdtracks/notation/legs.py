"""The names of legs that have no index yet."""

# Legs that have no index yet: the row and column of a matrix, and the leg of a bare vector.
ROW_LEG, COLUMN_LEG, VECTOR_LEG = "<", ">", "^"
UNNAMED = (ROW_LEG, COLUMN_LEG, VECTOR_LEG)
