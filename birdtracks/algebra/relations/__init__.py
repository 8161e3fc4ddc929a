"""Equations with no direction, and working modulo them.

A relation says that a sum of diagrams is zero. So is that sum when it is put inside any larger
diagram, and a proof is a linear combination of such instances.

    constraints   which relations bear on a tensor
    matching      the instances that hold a given diagram
    closure       collects instances, and eliminates among them
    modulo        runs that with growing effort, for a proof
    shorten       uses the same instances to find a short form
    consistency   whether the relations have solutions at all
"""
