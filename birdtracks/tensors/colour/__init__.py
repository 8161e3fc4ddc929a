"""Colour: quark and gluon lines of the named groups."""
