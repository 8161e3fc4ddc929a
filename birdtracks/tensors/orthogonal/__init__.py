"""The orthogonal groups: the metric, ε, and the Schouten identities."""
