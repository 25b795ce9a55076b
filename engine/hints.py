"""Ways out of a fault. Python, the command line and the console each word them their own way."""

from collections.abc import Mapping
from enum import Enum


class Hint(Enum):
    """Each value words it for Python. The other interfaces bring their own words."""

    ENCODING = 'encoding="..." names another'
    DECIMAL = 'decimal="point" or decimal="comma" settles it'
    COLUMNS = "columns=(1, 2), or whichever two they are, settles it"
    SHEET = 'sheet="..." names another'
    TAKE_COLUMN = 'take_column="..." chooses, by heading or by number'
    TIME_UNIT = 'time_unit="s" or time_unit="min" settles it'
    CARBONS = 'carbons="10-34", or whichever they are, states them'
    FEWER_JOBS = "try jobs=1"
    LEDGER = "name another file as the ledger"
    CHECK = "the command 'msls check' says more"
    SALVAGE = "the command 'msls check --salvage FOLDER' copies what can still be read"
    CREATE = "create=True makes one"
    SEARCH_SPECTRA = "read_spectra and search_files take single spectra"
    ANALYSE_RUN = "analyse_run takes runs"
    SCREEN_RUN = 'screen grades targets in it; if they are full scans, give scan_type="full"'
    FULL_SCANS = 'if they are full scans, give scan_type="full"'
    IMPORT_INDICES = "import_files takes such a table"
    NO_REVIEW = "mend or remove that file, or pass review=False"
    FETCH_BY_HAND = "download that file elsewhere, copy it here, and give its path as the source"


Wording = Mapping[Hint, str]


def with_hint(cause: str, hint: Hint | None, wording: Wording | None = None) -> str:
    if hint is None:
        return cause
    return f"{cause}; {wording[hint] if wording else hint.value}"
