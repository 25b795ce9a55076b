"""Figures for paper. A picture is laid out once, as a `Scene`, and then written in any format."""

from tui.reports.figures.writing import FIGURE_ENDINGS, check_figure_ending, write_figure

__all__ = ["FIGURE_ENDINGS", "check_figure_ending", "write_figure"]
