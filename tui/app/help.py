"""Help on the present prompt, and on the keys."""

from tui.dialogue.terminal import Prompt

_PROMPT = """\
AT THE PROMPT
  ?  explains the question      <  or Esc  goes back one stage
  Up, Down      earlier answers       Tab     completes a file name
  PgUp, PgDn    page the transcript   Shift+Left, Right  scroll it sideways
  F2  browse the library              F3  pick a key (or click one)
  F4  enlarge, hide or show the plot  F5  export what is shown
  F6  dark or light theme             F7  the structure in place of the plot
  Ctrl+P  any job, by name            Ctrl+S  save the transcript
  Ctrl+Q  quit                        Esc also cancels long work.
  A menu's choices and a plot's peaks can be clicked.

IN THE LIST (Tab goes there and back; what you type goes to the prompt)
  Up, Down  draw another line         + -  zoom      Left, Right  pan
  t Enter  trace the hit              m Enter  take it as first component
  Enter  type the key, if one is asked for
  A dotted peak, with *, is unmatched."""

BROWSER_KEYS = """\
IN THE BROWSER
  Type any part of a key, name, formula, MW (or range) or CAS number.
  key: name: formula: mw: cas: inchikey: or source: names the field.
  Terms combine: mw:150-250 has:Cl2 without:N peak:149:50% sub:c1ccccc1
  from:FILE  instrument:TOF  quality:<0.5  import:last  ask about records.
  Up, Down, PgUp, PgDn  move          Tab  the whole record
  Shift+Up, Down  zoom, or scroll the record    Shift+Left, Right  pan
  Enter  open the record, or type its key if one is asked for
  F3  hold it, to see others' match   F4  search with it
  F7  structure      F8  change it    Ctrl+L  the last import
  Ctrl+O  order the list, or click a heading. Again reverses.
  Ctrl+T, Insert  mark it, or click left of its key
  Ctrl+A  mark all that are listed. Again clears every mark.
  F5  export the marked records or else the list; or the plot
  Ctrl+D  delete the marked records, or else this one. It asks first.
  Ctrl+Z  take back the last import or delete. It asks first.
  eV is the electron energy. QUAL runs from 0 (useless) to 1 (sound)."""

TOUR_KEYS = """\
IN A WALK-THROUGH
  Space  step    b  step back    p  play or pause    o  take over    Esc  leave"""


def help_text(prompt: Prompt | None, first: str) -> str:
    """`first` is about what is on the screen, so that it needs no scrolling."""
    question = f"THE PRESENT QUESTION\n{prompt.help}" if prompt else ""
    parts = dict.fromkeys([first, _PROMPT, BROWSER_KEYS, TOUR_KEYS, question])
    return "\n\n".join(filter(None, parts))
