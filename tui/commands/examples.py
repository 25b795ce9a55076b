"""The examples with which each command's --help ends."""

# By command, and "" for msls itself: what you want, and what to type for it.
EXAMPLES: dict[str, dict[str, str]] = {
    "": {
        "Start the console": "msls",
        "Get the manual's example files": "msls demo --write-examples first-steps",
        "Name the peaks of a run": "msls run sample.cdf",
    },
    "search": {
        "Identify the spectra of a file": "msls search unknown.msp",
        "Look for both compounds of a mixture": "msls search unknown.msp --mode M2",
        "Ask why a compound was not found": "msls search unknown.msp --trace anthracene",
    },
    "show": {
        "A compound's records, with their peaks": "msls show ethanol --depth input",
        "Chlorine compounds with a peak at m/z 284": "msls show --has Cl --peak 284",
    },
    "demo": {
        "Watch a run being analysed": "msls demo run",
        "Get the manual's example files": "msls demo --write-examples first-steps",
    },
    "import": {
        "See what a file would add": "msls import our-standards.msp --dry-run",
        "Add it": "msls import our-standards.msp",
    },
    "export": {
        "The whole library": "msls export library.msp",
        "Only compounds with two chlorines or more": "msls export chlorinated.sdf --has Cl2",
    },
    "fetch": {
        "Download and load it": "msls fetch",
        "Without a network, from an archive that you copied": "msls fetch --from MassBank-data.zip",
    },
    "convert": {"From JCAMP-DX to MSP": "msls convert unknown.jdx -o unknown.msp"},
    "run": {
        "Name the peaks, and save the table": "msls run sample.cdf -o table.xlsx",
        "With retention indices": "msls run sample.cdf --ladder alkanes.cdf --column DB-5",
        "One table of several samples": "msls run a.cdf b.cdf --by-samples --blank blank.cdf",
        "As a matrix": "msls run --samples day.csv --by-samples --normalise-to 6.3 --matrix m.csv",
        "By a method's settings, and kept": "msls run a.cdf --settings method.toml --save a.msls",
    },
    "screen": {
        "Make a list from a run of standards": "msls screen mix.cdf --write-targets targets.csv",
        "Look for those targets in a sample": "msls screen sample.cdf --targets targets.csv",
        "With amounts": "msls screen sample.cdf --targets targets.csv --calibration levels.csv",
        "A whole day": "msls screen --samples day.csv --targets targets.csv --report day.html",
    },
    "open": {
        "Go on with it in the console": "msls open monday.msls",
        "Write its report": "msls open monday.msls --report monday.html",
    },
    "watch": {"Analyse each run once it has been still for 30 s": "msls watch data --settle 30"},
    "listen": {"Receive on COM3, and keep the listings": "msls listen COM3 --save listings.txt"},
    "tune": {"Check three injections of DFTPP": "msls tune dftpp-1.cdf dftpp-2.cdf dftpp-3.cdf"},
    "poisk": {
        "Find relatives of an unknown": "msls poisk unknown.msp",
        "Only those with two chlorines or more": "msls poisk unknown.msp --composition CL2,",
    },
    "suggest": {
        "What an unknown may be": "msls suggest unknown.msp",
        "A run's peak that has no name": "msls suggest sample.cdf --at 5.19",
    },
    "serve": {
        "For a browser on this computer": "msls serve",
        "Behind a reverse proxy": "msls serve --public-url https://msls.example.org --no-export",
    },
    "formula": {
        "Formulas for the peak at m/z 282": "msls formula unknown.msp --mz 282 --elements C,H,Cl",
        "The cluster of a formula": "msls formula --predict C6Cl6",
    },
    "calibrate": {
        "From three known peaks": "msls calibrate trace.csv --reference 69,119,169 -o spectrum.msp"
    },
    "stats": {
        "Every chart": "msls stats",
        "Only the records that look wrong": "msls stats --chart suspects",
    },
    "evaluate": {
        "On the library's own replicates": "msls evaluate --method best",
        "On your standards, in two modes": "msls evaluate standards.msp --mode S1 --mode S2",
    },
    "check": {
        "Verify the library": "msls check",
        "Rescue a damaged one into a new folder": "msls check --salvage rescued",
    },
    "backup": {"Copy your library": "msls backup library-copy"},
    "plot": {
        "An unknown against a reference": "msls plot unknown.msp caffeine -o figure.svg",
        "Part of a run's chromatogram": "msls plot run.cdf --time 2-10 -o figure.pdf",
    },
    "undo": {"See what would be taken back, and agree to it": "msls undo"},
    "delete": {
        "Every spectrum of a compound": "msls delete ethanol",
        "One record": "msls delete --key 05DE7FEFE000",
    },
}


def epilog(command: str) -> str:
    """Click does not wrap a paragraph that starts with a backspace."""
    examples = EXAMPLES[command]
    heading = "Examples:" if len(examples) > 1 else "Example:"
    paragraphs = [f"  {purpose}:\n    {line}" for purpose, line in examples.items()]
    return "\n".join(["\b", heading, *paragraphs])
