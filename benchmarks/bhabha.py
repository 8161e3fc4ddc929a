"""Tree-level Bhabha scattering with the electron's mass, by both routes of arXiv:1612.00027."""

import birdtracks as bt

KINEMATICS = """
vectors p1, p2, p3
let p4 = p1 + p2 - p3
let dot(p1,p1) = m^2; let dot(p2,p2) = m^2; let dot(p3,p3) = m^2
let dot(p1,p2) = s/2 - m^2; let dot(p1,p3) = m^2 - t/2; let dot(p4,p4) = m^2
"""
BARE = {
    "s": "chain(s2,gamma(a),s1)*chain(s3,gamma(a),s4)/s",
    "t": "-chain(s3,gamma(a),s1)*chain(s2,gamma(a),s4)/t",
}
DRESSED = {
    "s": "chain(s2,gamma(p2) - m,gamma(a),gamma(p1) + m,s1)"
    "*chain(s3,gamma(p3) + m,gamma(a),gamma(p4) - m,s4)/s",
    "t": "-chain(s3,gamma(p3) + m,gamma(a),gamma(p1) + m,s1)"
    "*chain(s2,gamma(p2) - m,gamma(a),gamma(p4) - m,s4)/t",
}


def both_routes() -> tuple[bt.Expression, bt.Expression]:
    """|M|² from the singlets alone, and from the full basis."""
    context = bt.Context().declare(KINEMATICS)
    bare, dressed = (bt.decompose(context.parse(f"{m['s']} + {m['t']}")) for m in (BARE, DRESSED))
    full = dressed.conjugate() * dressed / context.parse("(2*m)^4")
    return bare.conjugate() * dressed, full


if __name__ == "__main__":
    singlets, full = both_routes()
    print(singlets)
    raise SystemExit(singlets != full)
