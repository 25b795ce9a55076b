"""What users of release 0.2.0 may have typed, beyond 0.1.0. Add cases, but never change one."""

from cases_0_1 import ADIPATE, ANTHRACENE, ETHANOL

_JSON = "--format=json"
_FORMS = "--format=report|--format=json|--format=csv"
_OTHER = "--library=other"
_SPECTRA = "|".join(
    f"--format={each}"
    for each in ["msl", "jcamp", "jdx", "jcamp-dx", "mgf", "json", "csv", "batch", "sdf"]
)
_NAMING = f"--key={ETHANOL}|--name=adipate|--cas=64-17-5"
_NARROWING = (
    "--formula=C2H6O|--mw=40-50|--inchikey=LFQSCWFLJHTTHZ|--has=Cl|--without=Cl|--peak=143:20%|"
    "--substructure=c1ccccc1|--source=S1|--derivative=yes"
)
_LOOKUP = f"{_NAMING}|{_NARROWING}"
_LADDER = "--ladder=alkanes.cdf"
_SIM = "--scan-type=sim"
_TRACE = "--reference=41,59,74,101,114,143"
_CURVES = "--targets=listed.csv --calibration=levels.csv"


def _reading_spectra(command, name="adipate"):
    """Each file is refused or misread without its option."""
    return {
        command.replace("FILE", f"{name}-{option.split('=')[0]}"): f"--{option}"
        for option in ("encoding=cp037", "decimal=comma", "columns=2,3", "ri-scale=fame")
    }


def _reading_ladders(command):
    return {
        f"{command} {_LADDER}": "--carbons=11-15",
        f"{command} {_LADDER} {_OTHER}": "--column=DB-WAX|--column=OURS",
        f"{command} --ladder=ladder-unit.csv": "--time-unit=s",
        f"{command} --ladder=ladder-encoding.csv": "--encoding=cp037",
        f"{command} --ladder=ladder-decimal.csv": "--decimal=comma",
    }


# A command, and what is added to it in turn: at its end, or in place of the dots.
# What stands before && prepares the library, or looks at it afterwards.
OPTIONS = {
    "...": f"--plain|--classic|--theme=paper|--transcript=out.txt|--version|-h|--help|{_OTHER}",
    f"... import other.msp {_JSON}": "--read-only",
    "... search adipate.csv": f"--classic|{_OTHER}",
    "search batch.dat": f"--summary|--classic|--report=out.html|{_FORMS}",
    f"search adipate.csv {_JSON}": "--mode=S2|--mode=M2|--method=pbm,best|--set=ks=1|"
    f"--mw=200-300|--has=Cl|--without=O|--trace={ADIPATE}|--trace=ethanol|{_OTHER}",
    f"search anthracene.msp {_JSON}": "--popularity|--no-popularity",
    f"search mixture.msp {_JSON}": "--first=anthracene|--mode=M2",
    f"search mixture.msp --mode=M1 --first={ANTHRACENE} {_JSON}": "--beta=0.5|--beta=rho-min",
    **_reading_spectra(f"search FILE.txt {_OTHER} {_JSON}"),
    f"show {_JSON}": f"{_LOOKUP}|ethanol|has:Cl|--key={ETHANOL}-{ADIPATE}|{_OTHER}",
    f"show {_OTHER} {_JSON}": "--source=S1",
    "show --name=adipate": f"--depth=input|--depth=all|{_FORMS}",
    "show --name=adipate --depth=all": "--classic",
    "demo": "--write-examples=out|--plain|run --plain",
    f"import other.msp ... && show {_JSON}": "--dry-run",
    "import other.msp": f"{_FORMS}|{_OTHER}",
    f"import not-ei.msp {_JSON}": "--keep-non-ei",
    **_reading_spectra(f"import FILE.txt ... && show --mw=1-999 {_JSON}"),
    f"import indices.csv {_JSON}": "--dry-run",
    f"export {_JSON}": f"{_LOOKUP}|--filter=mw:40-50|{_OTHER}",
    f"export {_OTHER} {_JSON}": "--source=S1",
    "export --name=ethanol": f"{_SPECTRA}|out.msl|-oout.sdf|--output=out.csv|--format=xlsx -oout",
    f"fetch --from=massbank.txt ... && show {_JSON}": "--dry-run",
    f"fetch --from=massbank.txt {_OTHER} && fetch --from=massbank.txt": f"{_FORMS}|{_OTHER}",
    "convert anthracene.msp": f"{_SPECTRA}|-oout.jdx|--output=out.xlsx|{_OTHER}",
    **_reading_spectra(f"convert FILE.txt {_JSON}"),
    "run sample.cdf": f"{_FORMS}|--format=msp|--report=out.html|--spectra=out.msp|"
    "-oout.csv|--output=out.tsv|--output=out.xlsx|--min-area=0",
    f"run sample.cdf {_JSON}": "--extract=apex|--scans=100:80,120|--sensitivity=0.05|"
    f"--time=0.8-1.1|--min-area=30|--blank=blank.cdf|--mode=S2|{_LADDER}|{_SIM}|{_OTHER}",
    f"run reviewed.cdf {_JSON}": "--no-review",
    "run sample.cdf --scan-type=sim": f"{_FORMS}|-oout.csv",
    f"run sample.cdf run.cdf {_JSON} -j1": "--by-samples",
    f"run runs {_JSON}": "--jobs=1|-j1",
    "run sample.cdf run.cdf --by-samples -j1": f"{_FORMS}|--format=msp|--report=out.html|"
    "--spectra=out.msp|-oout.csv|-oout.xlsx",
    f"run sample.cdf run.cdf --by-samples -j1 {_JSON}": "--blank=blank.cdf|--time=0.8-1.1|"
    f"--min-area=30|--extract=apex|--sensitivity=0.05|{_LADDER}",
    f"run reviewed.cdf --by-samples {_JSON}": "--no-review",
    **_reading_ladders(f"run run.cdf {_JSON}"),
    "screen run.cdf": "--targets=targets.csv|--write-targets=out.csv|--write-targets=out.xlsx",
    "screen run.cdf --targets=listed.csv": f"{_FORMS}|--report=out.html|-oout.csv|"
    "--output=out.xlsx|--by-samples|--by-samples --format=csv|--by-samples -oout.csv",
    f"screen sample.cdf --targets=listed.csv {_JSON}": "--high-similarity=100|--window=0.1|"
    "--high-similarity=100 --low-similarity=100|--qt-tolerance=0|--calibration=levels.csv -j1|"
    f"--blank=run.cdf|{_SIM}|--jobs=1",
    f"screen sample.cdf --targets=listed.csv --high-similarity=100 {_JSON}": "--low-similarity=100",
    f"screen skewed.cdf --targets=listed.csv {_JSON}": "--aligned=0|--aligned=5",
    f"screen run.cdf --targets=targets.csv {_JSON}": _OTHER,
    f"screen sample.cdf --targets=listed.csv --blank=blank.cdf {_JSON} -j1": "--subtract-blank",
    f"screen {_CURVES}": f"{_FORMS}|--write-targets=out.csv",
    f"screen {_CURVES} {_JSON}": "--weighting=1/x|--weighting=1/x2|--through-origin",
    f"screen --targets=with-curves.csv {_JSON}": "--curves",
    "screen sample.cdf --targets=with-curves.csv": f"--curves|{_JSON}",
    f"screen run.cdf --write-targets=out.csv {_JSON}": "--name=0.5=MINE|--amount=0.5=2|"
    f"--internal-standard=hexachlorobenzene|{_LADDER}|--calibration=levels.csv",
    f"screen run.cdf --targets=by-index.csv {_JSON}": _LADDER,
    f"screen run.cdf --targets=listed.csv {_JSON}": "--column=OURS",
    **_reading_ladders(f"screen run.cdf --write-targets=out.csv {_JSON}"),
    f"screen run.cdf --targets=by-index.csv {_LADDER} {_JSON}": "--ri-scale=fame|--columns=2,3",
    "watch inbox --once --settle=0.01 --ledger=ledger": f"--classic|{_FORMS}",
    "watch inbox --once --settle=0.01": "--ledger=out.txt",
    f"watch inbox --once --settle=0.01 --ledger=ledger {_JSON}": f"--mode=S2|--mode=M2|{_OTHER}",
    f"watch runs --once --settle=0.01 --ledger=ledger {_JSON}": f"{_LADDER}|{_SIM}",
    f"watch reviews --once --settle=0.01 --ledger=ledger {_JSON}": "--no-review",
    **_reading_ladders(f"watch runs --once --settle=0.01 --ledger=ledger {_JSON}"),
    **_reading_spectra(f"watch FILE --once --settle=0.01 --ledger=ledger {_OTHER} {_JSON}"),
    "listen PORT --count=1": f"--save=out.txt|--mode=M2|--classic|{_JSON}|{_OTHER}|--baud=2400",
    "tune references.msp": f"{_FORMS}|{_OTHER}",
    f"tune references.msp {_JSON}": "--all-compounds",
    f"tune dftpp.cdf {_JSON}": f"{_SIM}|--scan-type=full",
    f"tune dftpp-run.jdx --scan-type=full {_JSON}": "--time-unit=s|--time-unit=min",
    **_reading_spectra(f"tune FILE.txt {_JSON}", "dftpp"),
    "poisk adipate.csv": _FORMS,
    f"poisk adipate.csv {_JSON}": f"--mode=1|--mw=200-300|--composition=CL,|--answers=1|{_OTHER}",
    **_reading_spectra(f"poisk FILE.txt {_JSON}"),
    "formula": "--predict=CCl4|adipate.csv --predict=C7H11O3|adipate.csv --mz=143=C7H11O3",
    "formula adipate.csv --mz=143": f"{_FORMS}|{_OTHER}",
    "formula adipate.csv --predict=C7H11O3": _FORMS,
    f"formula adipate.csv --mz=143 {_JSON}": "--elements=C,H|--listed=1|--mz=111",
    **_reading_spectra(f"formula FILE.txt --mz=143 {_JSON}"),
    "calibrate trace.csv --format=report": _TRACE,
    f"calibrate trace.csv {_TRACE}": f"{_FORMS}|-oout.csv|--output=out.msp|{_OTHER}",
    f"calibrate trace.csv {_TRACE} {_JSON}": "--drop-references|--reference-scan=later-trace.csv|"
    "--reference-trace=later-trace.csv",
    f"calibrate trace-decimal.txt {_JSON} {_TRACE}": "--decimal=point",
    **_reading_spectra(f"calibrate FILE.txt {_TRACE} {_JSON}", "trace"),
    "stats": _FORMS,
    f"stats {_JSON}": f"--chart=quality|--chart=mw --chart=base|{_OTHER}",
    f"stats --chart=family --mw=1-500 {_JSON}": "--family=CL,",
    f"stats --chart=family --family=CL, {_JSON}": "--mw=1-500",
    "evaluate": _FORMS,
    f"evaluate {_JSON}": "--mode=S1 --mode=S2|--method=poisk|--set=ks=1|--popularity|"
    f"--no-popularity|{_OTHER}",
    f"evaluate mixture.msp --mode=M1 {_JSON}": "--beta=0.5 --beta=rho-min|--mode=M2",
    **_reading_spectra(f"evaluate FILE.txt {_OTHER} {_JSON}"),
    "check": f"{_FORMS}|--salvage=out",
    f"check {_JSON}": f"--rebuild|--salvage=out|{_OTHER}",
    "check --format=csv": "--salvage=out",
    "backup out": f"{_FORMS}|{_OTHER}",
    "plot ethanol": "-oout.svg|--output=out.png|--output=out.pdf",
    "plot adipate.csv ethanol -oout.svg": "--apart|--structures|--title=TITLE",
    "plot anthracene.msp -oout.svg": f"{_NAMING}|--filter=mw:46-46",
    "plot --filter=mw:40-290 -oout.svg": f"{_NARROWING}|--derivative=no",
    f"plot --filter=mw:40-290 {_OTHER} -oout.svg": "--source=S1",
    "plot --formula=C2H6O -oout.svg": _OTHER,
    "plot run.cdf -oout.svg": f"--time=0.4-0.6|--ion=59 --ion=284|{_SIM}",
    "plot dftpp-run.jdx -oout.svg": "--time-unit=s|--time-unit=min",
    **_reading_spectra("plot FILE.txt -oout.svg"),
    f"import other.msp && undo ... && show {_JSON}": "-y|--yes",
    "delete ethanol -y && undo -y": _FORMS,
    "undo -y": _OTHER,
    f"delete mw:40-290 ... && show {_JSON}": "-y|--yes",
    f"delete mw:40-290 -y {_JSON}": f"{_LOOKUP}|{_OTHER}",
    f"delete mw:40-290 -y {_OTHER} {_JSON}": "--source=S1",
    "delete ethanol -y": _FORMS,
}

_RUN, _SCREEN = "10|1|sample.cdf", "10|2|1|listed.csv"
_SAMPLES = "10|6|sample.cdf|run.cdf|"
REVIEW = "10|1|reviewed.cdf|10|blank.cdf||12|M|G 1|A|A|1|K ethanol|N toluene|N|my compound|S|G 8|R"

# The answers, with | between them. What !export writes shows that an answer took effect.
DIALOGUES = {
    "structure": "1|NEW|U|C2H6O|31 1000 45 500 /|0 900||8|CCO|7|!export out.csv|6",
    "by names": "2|ethanol|1|ALCOHOL|7|3|64-17-5|Y|4|1|dimethyl adipate||1|!export out.csv|6",
    "read": "!read decimal=comma|7|2|adipate-decimal.txt|1|!export out.csv|!read decimal=|8|6",
    "more shortcuts": "!show ethanol|!export|out.svg|!change ethanol|7|!identify ethanol|1|"
    "!export out.csv|!export out.html|!poisk||||||!do library check|6",
    "mixture": "7|2|mixture.msp|3|anthracene|!export out1.csv|4|4|!export out2.csv|8|6",
    "several unknowns": "7|2|batch.dat|ALL|1|!export out.csv|!export out.msp|8|6",
    "elements": "7|6|6|CL|N|2|mixture.msp|2|!export out.csv|8|6",
    "undo": "5|other.msp|8|8|N|8|8|Y|8|5|out.csv|6",
    "delete many": "8|9|has:Cl|N|8|9|has:Cl|Y|8|5|out.csv|6",
    "salvage": "8|10|out|6",
    "walk-through": "9|1|6",
    "run exports": f"{_RUN}|!export out.csv|!export out.xlsx|!export out.html|!export out.svg|13|9|6",
    "run ladder": f"{_RUN}|6|alkanes.cdf|11|DB-WAX|!export out1.csv|6|ladder.csv||!export out2.csv|9|6",
    "run method": f"{_RUN}|7|1|0.05|!export out1.csv|15|100 80 120|!export out2.csv|15||9|6",
    "run blank": f"{_RUN}|10|blank.cdf||!export out1.csv|10||!export out2.csv|9|6",
    "run limits": f"{_RUN}|11|0.8-1.1||!export out1.csv|11||30|!export out2.csv|9|6",
    "run again": f"{_RUN}|11|0.8-1.1||9|10|1||!export out.csv|9|6",
    "run example": "10|1|EXAMPLE|!search 1|1|!input 2|<|!review 1|A|Q|!export out.csv|9|6",
    "review": "10|1|EXAMPLE|12|A|1|K|ethanol|P|U|N|MINE|R|Q|!export out.csv|9|6",
    "forget": "10|1|EXAMPLE SAMPLE|12|M|G 4|R|7|1|0.01|14|Y|9|6",
    "saved review": "10|1|reviewed.cdf|10|blank.cdf||!export out.csv|9|6",
    "screen curves": f"{_SCREEN}|8|levels.csv|1/X|Y|9|6|out1.csv|3|sample.cdf|!export out2.csv|7|6",
    "screen blanks": f"{_SCREEN}|10|blank.cdf||Y|3|sample.cdf|!export out.csv|!export out.html|7|6",
    "screen criteria": f"{_SCREEN}|11|high-similarity=100|low-similarity=50|qt-tolerance=0|"
    "window=9|aligned=2||3|sample.cdf|!export out.csv|7|6",
    "screen table": f"{_SCREEN}|3|sample.cdf|7|10|2|3|run.cdf|4|!export out.csv|7|6",
    "screen ladder": "10|2|5|ladder.csv|DB-5|1|by-index.csv|3|run.cdf|!export out.csv|7|6",
    "screen amounts": "10|2|2|run.cdf|0.5=MINE|AMOUNT MINE=50||1.0|6|out.csv|7|6",
    "samples": f"{_SAMPLES}|1|5|out.csv|5|out.xlsx|!export out1.csv|!export out.html|6|6",
    "samples settings": f"{_SAMPLES}|2|ladder.csv||3|blank.cdf||5|out1.csv|4|0.8-1.1|1|5|out2.csv|6|6",
    "formulas of each source": "11|2|2|adipate.csv|C,H,O|143|1||11|2|1|59 100 60 3 /|C,H,O|59|1||6",
}
