"""How wide a printout on standard output may be."""

import os
import shutil
import sys

from tui.reports.layout import PRINTER_WIDTH, SCREEN_WIDTH


def page_width() -> int:
    """The terminal's; or a line printer's, if there is none and COLUMNS does not say."""
    if sys.stdout.isatty() or "COLUMNS" in os.environ:
        return max(SCREEN_WIDTH, shutil.get_terminal_size().columns)
    return PRINTER_WIDTH
