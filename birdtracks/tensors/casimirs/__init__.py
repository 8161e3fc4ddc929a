"""Colour for any simple group, after van Ritbergen, Schellekens and Vermaseren, hep-ph/9802376."""
