"""The engine that relaxes a diagram like a net of springs."""
