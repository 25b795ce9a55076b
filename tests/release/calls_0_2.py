"""What scripts for release 0.2.0 may hold. Add cases, but never change one."""

from cases_0_1 import ADIPATE

# What the calls below may use, beside the public names. `library` is fresh for each call.
GIVEN = {
    "adipate": "next(read_spectra('adipate.csv'))",
    "mixture": "next(read_spectra('mixture.msp'))",
    "anthracene": "next(read_spectra('anthracene.msp'))",
    "others": "list(read_spectra('other.msp'))",
    "ladder": "read_ladder('ladder.csv')",
}

_SETTINGS = (
    "mode='S2'|methods='pbm'|mw=(200, 300)|mode='M1', first='anthracene'|has='Cl'|"
    f"mode='M2'|mode='M2', beta=0.5|trace='{ADIPATE}'|without='O'|mode='S2', thresholds={{'ks': 1}}|popularity=False"
)
_RUN_READING = "time_unit='min'|scan_type='sim'"
_ANY_READING = f"encoding='utf-8'|decimal='point'|columns=(1, 2)|ri_scale='alkane'|{_RUN_READING}"
_RUNS = (
    "ladder='alkanes.cdf'|ladder={10: 0.2, 14: 1.4}|ladder=ladder, column='DB-WAX'|"
    "blank='blank.cdf'|blanks=['blank.cdf']|minutes=(0.8, 1.1)|least_area=30|sensitivity=0.05|"
    f"extraction='apex'|review=False|jobs=1|{_ANY_READING}"
)
_SCANS = "extraction='apex', scans=[(100, 80, 120)]"


def _reading(call):
    """Each file is refused or misread without its keyword."""
    keywords = ("encoding='cp037'", "decimal='comma'", "columns=(2, 3)", "ri_scale='fame'")
    files = (f"'adipate-{each.split('=')[0].replace('_', '-')}.txt'" for each in keywords)
    calls = {call.replace("FILE", file): each for file, each in zip(files, keywords, strict=True)}
    return calls | {call.replace("FILE", "'adipate.csv'"): _RUN_READING}


# An expression, and what stands for its dots in turn.
CALLS = {
    "Spectrum(mz=[45, 31], intensity=[5, 10])": "",
    "Entry(spectrum={78: 999}, ...)": "names='benzene'|formula='C6H6'|stated_mw=78|cas='71-43-2'|"
    "inchikey='UHOVQNZJYSORNB-UHFFFAOYSA-N'|source_id='S'|comment='C'|fields=(('A', 'B'),)|"
    "retention=[RetentionIndex(value=1e5, column='DB-5', scale='fame')]",
    f"library[UserKey.parse('{ADIPATE}')]": "",
    "isinstance(library['ethanol'], Record), 'ethanol' in library, len(library)": "",
    "isinstance(search_spectrum(library, adipate), SearchResult)": "",
    "isinstance(library.add_all(entries=others), ImportSummary), len(library)": "",
    "issubclass(KeywordError, InputError), issubclass(KeywordError, TypeError)": "",
    "issubclass(ConflictError, LibraryError), issubclass(LibraryError, MslsError)": "",
    "issubclass(MslsWarning, Warning), issubclass(InputError, MslsError)": "",
    "analyse_run(library, 'run.cdf', no_such_keyword=1)": "",
    "(Library(path='out', ...)).add_all(others)": "create=True",
    "(Library('other', ...)).add(adipate) and 0": "read_only=True",
    "library.find(...)": "'has:Cl'|name='adipate'|formula='C2H6O'|mw=(40, 50)|cas='64-17-5'|"
    "inchikey='LFQSCWFLJHTTHZ'|has='Cl'|without='Cl'|peaks=[143]|substructure='c1ccccc1'|"
    "source='S1'|derivative='yes'",
    "library.delete_all(library.find(has='Cl')), len(library), library.undo() and len(library)": "",
    **_reading("list(read_spectra(path=FILE, ...))"),
    "write_spectra(entries=others, path='out.csv', ...)": "format='msp'",
    **_reading("import_files(library=library, paths=FILE, ...) and list(library)"),
    "import_files(library, ['other.msp'], ...), len(library)": "dry_run=True",
    "import_files(library, 'not-ei.msp', ...)": "keep_non_ei=True",
    "fetch(library=library, source='massbank.txt', ...), len(library)": "dry_run=True",
    "search_spectrum(library=library, unknown=mixture, ...)": _SETTINGS,
    "search_spectrum(library, mixture, settings=SearchSettings(...))": _SETTINGS,
    "list(search_spectra(library=library, unknowns=[mixture], settings=None, ...))": _SETTINGS,
    "search_files(library=library, paths='mixture.msp', settings=None, ...)": _SETTINGS,
    **_reading("search_files(library, FILE, ...)"),
    "poisk(library=library, unknown=adipate, ...)": "mode=1|mw=(200, 300)|composition='CL,'|answers=1",
    "compare_cluster(spectrum=adipate, formula='C7H11O3')": "",
    "find_formulas(spectrum=adipate, mz=143, ...)": "elements='C,H'|listed=1",
    "read_ladder(path='alkanes.cdf', ...)": f"carbons=11|column='DB-5'|{_ANY_READING}",
    "read_ladder('ladder-encoding.csv', ...)": "encoding='cp037'",
    "read_ladder('ladder-unit.csv', ...)": "time_unit='s'",
    "read_ladder('alkanes.cdf', ...).column": "column='DB-5'",
    "analyse_run(library, 'dftpp-run.jdx', scan_type='full', ...)": "time_unit='min'",
    "read_ladder('ladder-decimal.csv', ...)": "decimal='comma'",
    "ladder.index_at(0.5), ladder.column": "",
    "analyse_run(library=library, path='sample.cdf', ...)": f"{_RUNS}|{_SCANS}",
    "analyse_run(library, 'reviewed.cdf', ...)": "review=False",
    "analyse_runs(library=library, paths=['sample.cdf'], ...)": f"{_RUNS}|{_SCANS}",
    "by_samples(library=library, paths=['sample.cdf'], ...)": _RUNS,
    "analyse_runs(library, 'reviews', ...)": "review=False",
    "by_samples(library, ['reviewed.cdf', 'run.cdf'], ...)": "review=False",
    "screen(library=library, paths='sample.cdf', targets='listed.csv', ...)": "qt_tolerance=0|"
    "high_similarity=100|high_similarity=100, low_similarity=100|window_seconds=0.1|jobs=1|"
    f"blank='run.cdf'|blanks=['run.cdf']|blank='blank.cdf', subtract_blank=True|{_ANY_READING}",
    "screen(library, 'skewed.cdf', 'listed.csv', ...)": "aligned_seconds=0",
    "screen(library, 'run.cdf', [{'name': 'dimethyl adipate', 'ri': 1100}], ...)": "ladder=ladder",
    "screen(library, 'sample.cdf', 'listed.csv', calibration='levels.csv', ...)": "weighting='1/x'|"
    "through_origin=True",
    "calibrate_targets(library=library, targets='listed.csv', calibration='levels.csv', ...)": (
        "weighting='1/x2'|through_origin=True|ladder=ladder|low_similarity=100|window_seconds=9|"
        f"{_ANY_READING}"
    ),
    "targets_from_standards(library=library, path='run.cdf', ...)": "names={0.5: 'MINE'}|"
    "internal_standard='hexachlorobenzene'|amounts={'DIMETHYL ADIPATE': 2}|ladder=ladder|"
    f"{_ANY_READING}",
    "save_targets(targets=targets_from_standards(library, 'run.cdf'), path='out.csv')": "",
    "to_rows(results=search_spectrum(library, adipate).best.hits)[0]['name']": "",
    "to_matchms(entries=[]), from_matchms(spectra=[])": "",
}

# The objects whose attributes are recorded. Each may use those above it.
OBJECTS = {
    "library": "library",
    "entry": "others[0]",
    "spectrum": "entry.spectrum",
    "retention_index": "entry.retention[0]",
    "record": "library['ethanol']",
    "key": "record.key",
    "summary": "import_files(library, 'not-ei.msp')",
    "settings": "SearchSettings()",
    "result": "search_spectrum(library, adipate)",
    "best": "result.best",
    "best_hit": "best.hits[0]",
    "classic": "result.classic",
    "ranking": "result.rankings['nies']",
    "hit": "ranking.hits[0]",
    "mixed": "search_spectrum(library, mixture, mode='M2')",
    "second": "mixed.second[0]",
    "mixtures": "mixed.mixture",
    "pair": "mixtures.pairs[0]",
    "analogues": "poisk(library, adipate)",
    "analogue": "analogues.hits[0]",
    "cluster": "compare_cluster(adipate, 'C7H11O3')",
    "formulas": "find_formulas(adipate, 143)",
    "candidate": "formulas.candidates[0]",
    "ladder": "ladder",
    "table": "analyse_run(library, 'run.cdf', ladder=ladder)",
    "finding": "table[0]",
    "component": "finding.component",
    "finding_hit": "finding.hits[0]",
    "samples": "by_samples(library, ['run.cdf', 'sample.cdf'])",
    "row": "samples[0]",
    "targets": "calibrate_targets(library, 'listed.csv', 'levels.csv')",
    "target": "targets[0]",
    "curve": "target.curve",
    "point": "curve.points[0]",
    "graded": "screen(library, 'sample.cdf', targets)[0]",
}
