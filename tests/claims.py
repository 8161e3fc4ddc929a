"""Claims in the notation, and FORM's output in it."""

import re

import birdtracks as bt


def holds(claims):
    return bt.run(claims).holds


def from_form(text):
    text = re.sub(r"(\w+)\.(\w+)", r"dot(\1,\2)", text)
    return text.replace("e_(", "I*eps(").replace("d_(", "g(").replace("i_", "I")
