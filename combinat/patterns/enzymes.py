"""Restriction enzymes by name, from Biopython's copy of REBASE."""

import re

from combinat.patterns.alphabets import IUPAC
from combinat.support.errors import InputError, import_extra, shorten

__all__ = ["site_of"]

# Suppliers sell an enzyme under names such as EcoRI-HF®, BsaI-HFv2 and FastDigest EcoRI.
_TRADE_MARKS = re.compile(r"(?i)^fastdigest|-?hf(v[0-9])?$|-v[0-9]$")


def site_of(name: str) -> str:
    """The recognition site on the top strand, in IUPAC codes."""
    import difflib

    known = import_extra("Bio.Restriction.Restriction_Dictionary", "bio").rest_dict
    proper = {enzyme.lower(): enzyme for enzyme in known}
    plain = _TRADE_MARKS.sub("", re.sub(r"[\s®™]", "", name)).lower()
    if plain not in proper:
        close = [proper[match] for match in difflib.get_close_matches(plain, proper)]
        hint = f"; did you mean {' or '.join(close)}?" if close else ""
        raise InputError(f"unknown enzyme {shorten(name)}{hint}")
    site: str = known[proper[plain]]["site"]
    if not set(site) <= set(IUPAC):
        raise InputError(f"enzyme {name} has several sites ({site}); give them as patterns")
    return site
