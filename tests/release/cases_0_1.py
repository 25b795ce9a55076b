"""What users of release 0.1.0 may have typed. Add cases, but never change one."""

ADIPATE, ETHANOL, ANTHRACENE = "15DC7FBFB000", "05DE7FEFE000", "165D7F8FF001"
_DATA = "--format={report,json,csv}"
_READ = "--encoding=utf-8 --decimal=point --columns=1,2 --ri-scale=alkane"
_LADDER = "--ladder=alkanes.cdf --carbons=10-14 --column=DB-5"
_SPECTRA = "--format={msp,jcamp,mgf,json,csv,batch,jdx,jcamp-dx}"
_LOOKUP = f"--key={ETHANOL} --name=ethanol --formula=C2H6O --mw=40-50 --cas=64-17-5"

# Braces stand for each of their words in turn. Each command but demo is also given --library.
COMMANDS = [
    "--version",
    "--plain --classic --read-only --theme={phosphor,paper} --transcript=out.txt",
    f"search batch.dat --mode={{S1,S2,M2}} {_DATA}",
    f"search adipate.csv --mode=M1 --first={ANTHRACENE} --beta=0.5 {_DATA}",
    f"search adipate.csv --trace={ADIPATE} --mw=100-300 --set=ks=0.7 --popularity {_READ} {_DATA}",
    f"search adipate.csv --method={{nies,biemann,best,all}} --no-popularity {_DATA}",
    "search batch.dat --classic --decimal=comma --ri-scale=fame",
    f"show {_LOOKUP} --classic --depth={{short,input,all}} {_DATA}",
    "demo 3 --plain",
    f"import adipate.csv --keep-non-ei {_READ} {_DATA}",
    f"import references.msp --dry-run {_DATA}",
    f"export {_LOOKUP} {_SPECTRA}",
    "export {out.msp,--output=out.jdx,-oout.mgf}",
    f"fetch --from=massbank.txt {_DATA}",
    f"fetch --from=massbank.txt --dry-run {_DATA}",
    f"convert adipate.csv {_READ} {_SPECTRA}",
    "convert batch.dat {--output=,-o}out.msp",
    "run run.cdf --format={report,json,csv,msp}",
    f"run run.cdf --extract=deconvolution --mode=S1 --time-unit=s --jobs=1 {_LADDER} {_DATA}",
    "run run.cdf --extract=apex --mode=S2 --sensitivity=2 --spectra=out.msp -j1",
    f"screen run.cdf --targets=targets.csv {_DATA}",
    f"screen run.cdf --targets=targets.csv --by-samples --jobs=1 --time-unit=s {_DATA}",
    "screen run.cdf --targets=targets.csv --high-similarity=0.9 --low-similarity=0.5 "
    f"--qt-tolerance=0.3 --window=5 -j1 {_LADDER} {_READ} --format=json",
    "screen run.cdf --write-targets=out.csv --name=0.5=IS --internal-standard=IS --amount=IS=2",
    f"watch inbox --once --settle=0.01 --ledger=ledger --mode={{S1,S2,M2}} {_DATA}",
    f"watch runs --once --settle=0.01 --ledger=ledger {_LADDER} {_DATA}",
    f"watch inbox --once --settle=0.01 --ledger=ledger --classic {_READ}",
    f"listen PORT --count=1 --baud=1200 --save=out.txt --mode=S1 {_DATA}",
    "listen PORT --count=1 --classic --mode={S2,M2}",
    f"tune dftpp.csv {_READ} {_DATA}",
    f"poisk adipate.csv --mode={{1,2}} --mw=100-300 --composition=C,H,O --answers=5 {_READ} {_DATA}",
    f"formula jma3500-listing.txt --mz=282 --mz=247=C6Cl5 --elements=C,Cl2-6 --listed=3 {_DATA}",
    f"formula adipate.csv --mz=143 {_READ}",
    f"formula --predict=C6HCl5O {_DATA}",
    f"calibrate trace.csv --reference=41,59,74,101,114,143 --output=out.msp {_READ} {_DATA}",
    "calibrate trace.csv --reference=41,59,74,101,114,143 --reference-trace=trace.csv "
    "--drop-references -oout.msp",
    f"stats --chart={{mw,base,peaks,base-mw,top-mw,mz,suspects}} {_DATA}",
    f"stats --chart=family --family=CL, --mw=1-500 {_DATA}",
    f"evaluate --mode={{S1,S2}} --no-popularity {_DATA}",
    f"evaluate references.msp --method=nies --set=ks=0.7 --popularity {_READ} {_DATA}",
    f"check {_DATA}",
    f"check --rebuild {_DATA}",
    f"backup out {_DATA}",
]

# The answers, with | between them.
DIALOGUES = {
    "input": "1|NEW|U|C2H6O|31 1000 45 500 /|||1|NEWER|2|64175|3|C2H6O|5|900|6|NOTE|7|6",
    "discard": "1|NEW|U|U|31 1000 45 500 /|||<|Y|6",
    "change": f"2|{ETHANOL}|4|1|50 10|2|50|3|45 400|5|4|31 1000 46 200 /|6|7|6",
    "delete and restore": f"3|{ETHANOL}|N|3|{ETHANOL}|Y|8|2|1|Y|6",
    "output": f"4|1|{ETHANOL}||2|4|2|ETHANOL|4|3|C2H6O|4|4|40|50|4|5|64175|6",
    "batch": "5|batch.dat|6",
    "search": f"7|1|31 1000 45 500 /|1|2|adipate.csv|2|3|TEST 247|3|{ANTHRACENE}|4|4|5|{ADIPATE}|8|6",
    "search by defaults": "7|||||6",
    "search options": "7|6|1|100-300|6|2|0.5|6|3|NIES|6|4|ks=0.7||6|5|8|6",
    "shortcuts": f"?|!key {ETHANOL}|7|3|TEST 247|1|!trace {ADIPATE}|!first {ANTHRACENE}|!save out.txt|<|6",
    "search to poisk": "7|3|TEST 247|1|7||||||8|6",
    "library": "8|1|ethanol|8|3|out.txt|8|5|out.msp|8|5|out.msp|Y|8|6|8|7|out|6",
    "fetch": "8|4|massbank.txt|6",
    "demo": "9|<|6",
    "run": "10|1|run.cdf|1|2|59|3|0.5|4|1|1|5|1|NEW|U|C8H14O4|||7|6|alkanes.cdf||DB-5|7|2||8|out.msp|9|6",
    "screen": "10|2|1|targets.csv|2|run.cdf|0.5=IS||IS|3|run.cdf|4|5|alkanes.cdf|10||6|out.csv|7|6",
    "link": "10|3|1|no-port|<|2|jma3500-listing.txt|out.dat|3|out.dat|1|4|6",
    "tune": "10|4|dftpp.csv||6",
    "calibrate": "10|5|EXAMPLE|41, 59, 74, 101, 114, 143|1|1|2|out.msp|3|EXAMPLE|4|6",
    "poisk": "11|1|Y|27/174 29/1000 48/73 83/106 85/68 *|100-300||15|1|050- 2|||6",
    "formulas": "11|2|4|235FFFCFF000|C,H,O,Cl|282|1|247|1||6",
    "cluster": "11|3|C6HCl5O|6",
    "statistics": "11|4|1|2|3|4|5|6|7|CL,|1-500|8|9|6",
    "by name": "library|check|gc|tune||tools|cluster|CCl4|end",
}
