"""Rules, matching, strategies and derivations. Knows no physics."""
