"""Writes docs/sample-report.html from the simulated example run and the starter library."""

from pathlib import Path

from engine.jobs import RunSettings, analyse_runs
from engine.library import scratch_library
from engine.runs import Fingerprint, Review, RunTable, reviewed
from tui.dialogue.run_sources import example_run
from tui.reports.html import write_report


def main() -> None:
    path, run = Path(__file__).parents[1] / "docs/sample-report.html", example_run("EXAMPLE")
    with scratch_library() as library:
        found = analyse_runs(library, [run], RunSettings())
        table = next(each for each in found if isinstance(each, RunTable))
        review = Review(run.name, Fingerprint.of(run))
        review.accept(table[0])
        settings = {"extract": "deconvolution", "sensitivity": "1", "mode": "S1"}
        warning = "This is a sample. The run is simulated, and a script made the one decision."
        table, _ = reviewed(library, table, review)
        write_report(path, [table], library, settings, [run], warnings=[warning])
        page = path.read_text("utf-8").replace(str(library.path), "the starter library")
    path.write_text(page, "utf-8")


if __name__ == "__main__":
    main()
