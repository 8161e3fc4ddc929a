"""The engine for bars and ε on level lines. It can draw any diagram."""
