"""The engine's ways out of a fault, in the words of the command line and of the console."""

from engine.hints import Hint, Wording

AT_THE_COMMAND_LINE: Wording = {
    Hint.ENCODING: "--encoding names another",
    Hint.DECIMAL: "--decimal point or --decimal comma settles it",
    Hint.COLUMNS: "--columns settles it, such as --columns 1,2",
    Hint.SHEET: "--sheet names another",
    Hint.TAKE_COLUMN: "--take-column chooses, by heading or by number",
    Hint.TIME_UNIT: "--time-unit s or --time-unit min settles it",
    Hint.CARBONS: "--carbons states them, such as --carbons 10-34",
    Hint.FEWER_JOBS: "try --jobs 1",
    Hint.LEDGER: "--ledger names another file",
    Hint.CHECK: "'msls check' says more",
    Hint.NO_REVIEW: "mend or remove that file; --no-review ignores it",
    Hint.SALVAGE: "'msls check --salvage FOLDER' copies what can still be read",
    Hint.CREATE: "'msls import' creates one",
    Hint.SEARCH_SPECTRA: "'msls search' takes single spectra",
    Hint.ANALYSE_RUN: "'msls run' takes runs",
    Hint.SCREEN_RUN: (
        "'msls screen' grades targets in it, and 'msls plot' draws it; if they are full scans, "
        "give --scan-type full"
    ),
    Hint.FULL_SCANS: "if they are full scans, give --scan-type full",
    Hint.IMPORT_INDICES: "'msls import' takes such a table",
    Hint.FETCH_BY_HAND: (
        "to load it by hand, download that file elsewhere, copy it here, and run: "
        "msls fetch --from FILE"
    ),
}

IN_THE_CONSOLE: Wording = {
    **AT_THE_COMMAND_LINE,
    Hint.ENCODING: "to name another, type !read encoding=cp1251, for instance, at any prompt",
    Hint.DECIMAL: "type !read decimal=point or !read decimal=comma, and give the file again",
    Hint.COLUMNS: "type !read columns=1,2, or whichever two they are, and give the file again",
    Hint.SHEET: "for another, type !read sheet=NAME, and give the file again",
    Hint.TAKE_COLUMN: "to choose, type !read take_column=HEADING, and give the file again",
    Hint.TIME_UNIT: "to state it, type !read time_unit=s or =min, and give the file again",
    Hint.CARBONS: "type them at the next prompt",
    Hint.NO_REVIEW: "mend or remove that file",
    Hint.CHECK: "8 LIBRARY, then 6 CHECK, says more",
    Hint.SEARCH_SPECTRA: "7 SEARCH takes single spectra",
    Hint.ANALYSE_RUN: "10 GC/MS, then 1 RUN, takes runs",
    Hint.SCREEN_RUN: (
        "10 GC/MS, then 2 SCREEN, grades targets in it; if they are full scans, type "
        "!read scan_type=full, and give the file again"
    ),
    Hint.FULL_SCANS: "if they are full scans, type !read scan_type=full, and give the file again",
    Hint.IMPORT_INDICES: "BATCH takes such a table",
    Hint.FETCH_BY_HAND: "download that file elsewhere, copy it here, and give its name instead",
}
