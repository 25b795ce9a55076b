from engine.search.searching import search_spectrum
from tests.samples import named
from tui.reports.galleries import search_gallery


def test_the_hits_of_poisk_alone_are_shown(library):
    result = search_spectrum(library, named("ANTHRACENE"), methods="poisk")
    first = search_gallery(result, exports=None).exhibits[0]
    assert "100.0 FS" in first.label and "Anthracene" in first.label
