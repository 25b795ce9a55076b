"""A report for people: one page of HTML that needs no network and no scripts."""

from tui.reports.html.writing import check_report_ending, write_analysis_report, write_search_report

__all__ = ["check_report_ending", "write_analysis_report", "write_search_report"]
