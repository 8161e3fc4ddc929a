"""Simplifying, normal forms and decisions: the rules of all families working together."""
