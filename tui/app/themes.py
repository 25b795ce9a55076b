"""The looks of the console."""

from textual.theme import Theme


def _theme(
    name: str, dark: bool, paper: str, panel: str, ink: str, faint: str, *accents: str
) -> Theme:
    bright, reference, second, alarm = accents
    return Theme(
        name=name,
        dark=dark,
        background=paper,
        surface=paper,
        panel=panel,
        foreground=ink,
        primary=bright,
        secondary=second,
        accent=reference,
        error=alarm,
        variables={
            "foreground-muted": faint,
            "footer-background": panel,
            "footer-key-foreground": reference,
            "scrollbar": faint,
            "scrollbar-background": panel,
            "scrollbar-corner-color": panel,
        },
    )


THEMES = (
    _theme("phosphor", True, "#06100a", "#10261a", "#62d98a", "#3f9560",
           "#c4ffd6", "#ffc857", "#6fd3ff", "#ff7a6b"),
    _theme("paper", False, "#f7f3e8", "#e4ddc8", "#2b2b28", "#736d5c",
           "#000000", "#1f5fa8", "#1c7a4a", "#b3261e"),
)  # fmt: skip
NO_COLOR_THEME = "ansi-dark"
