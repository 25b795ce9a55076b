"""The ion sources that are not EI, as files name them."""

import re

# Every "ionization type" of the PSI-MS vocabulary 4.1.258, but for electron ionization and four
# that can describe it: pyrolysis, and adiabatic, dissociative and vertical ionization.
OTHER_SOURCES = {
    "MS:1000070": "atmospheric pressure chemical ionization",
    "MS:1000071": "chemical ionization",
    "MS:1000073": "electrospray ionization",
    "MS:1000074": "fast atom bombardment ionization",
    "MS:1000075": "matrix-assisted laser desorption ionization",
    "MS:1000227": "multiphoton ionization",
    "MS:1000239": "atmospheric pressure matrix-assisted laser desorption ionization",
    "MS:1000240": "atmospheric pressure ionization",
    "MS:1000247": "desorption ionization",
    "MS:1000255": "flowing afterglow",
    "MS:1000257": "field desorption",
    "MS:1000258": "field ionization",
    "MS:1000259": "glow discharge ionization",
    "MS:1000271": "negative ion chemical ionization",
    "MS:1000272": "neutralization reionization mass spectrometry",
    "MS:1000273": "photoionization",
    "MS:1000276": "resonance enhanced multiphoton ionization",
    "MS:1000278": "surface enhanced laser desorption ionization",
    "MS:1000279": "surface enhanced neat desorption",
    "MS:1000381": "associative ionization",
    "MS:1000382": "atmospheric pressure photoionization",
    "MS:1000383": "autodetachment",
    "MS:1000384": "autoionization",
    "MS:1000385": "charge exchange ionization",
    "MS:1000386": "chemi-ionization",
    "MS:1000387": "desorption/ionization on silicon",
    "MS:1000393": "laser desorption ionization",
    "MS:1000395": "liquid secondary ionization",
    "MS:1000397": "microelectrospray",
    "MS:1000398": "nanoelectrospray",
    "MS:1000399": "penning ionization",
    "MS:1000400": "plasma desorption ionization",
    "MS:1000402": "secondary ionization",
    "MS:1000403": "soft ionization",
    "MS:1000404": "spark ionization",
    "MS:1000405": "surface-assisted laser desorption ionization",
    "MS:1000406": "surface ionization",
    "MS:1000407": "thermal ionization",
    "MS:1000446": "fast ion bombardment",
    "MS:1002011": "desorption electrospray ionization",
    "MS:1003235": "paper spray ionization",
    "MS:1003248": "proton transfer reaction",
    "MS:1003249": "proton transfer charge reduction",
    "MS:1003775": "secondary electrospray ionization",
    "MS:1003954": "argon gas cluster ion beam",
    "MS:1003955": "singly charged bismuth trimer liquid metal ion gun",
    "MS:1003956": "doubly charged bismuth trimer liquid metal ion gun",
    "MS:1003958": "bismuth liquid metal ion gun",
    "MS:1003959": "gas cluster ion beam",
    "MS:1003960": "liquid metal ion gun",
}
_IN_WORDS = "|".join(name.replace("ionization", "ioni[sz]") for name in OTHER_SOURCES.values())
_SIGNS = (
    r"(?<![a-z])(n?h?esi|nsi|ap[cp]i|[pn]?ci|[pn]ici|ecni|fab|maldi|f[di]|ld|tsp|dart|sims)(?![a-z])"
    rf"|spray|fast atom|(laser|plasma) desorption|electron capture|^chemical|{_IN_WORDS}"
    # Negative ions, whatever made them. EI-B and the like are kinds of instrument.
    r"|\bneg(ative)?\b|^n$|^\(?[-−]\)? ?EI\b|^EI ?\(?[-−]\)?$|^EI[-−][ ,;]+\d"
)


def names_other_source(text: str) -> bool:
    """The pattern is slow to compile, so that is left until a file names a source."""
    return bool(text and re.search(_SIGNS, text, re.I))
