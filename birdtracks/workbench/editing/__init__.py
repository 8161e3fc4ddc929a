"""Gestures on a picture, as edits of its text."""
