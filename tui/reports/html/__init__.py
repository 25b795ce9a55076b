"""A report for people: one page of HTML that needs no network and no scripts."""

from tui.reports.html.writing import Reported, check_report_ending, write_report

__all__ = ["Reported", "check_report_ending", "write_report"]
