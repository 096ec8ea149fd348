"""Names in any script, in a picture. Matplotlib's own font would draw some of them as boxes."""

import textwrap
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from rich.cells import cell_len

from boundsdb._reports.latex_text import code_point
from boundsdb._reports.plot_style import Figure, FT2Font, Text, font_manager

_LEAST_LINE = 32
_REGULAR = 400


def make_legible(figure: Figure) -> bool:
    """Take letters from the installed fonts. Says if some are in none, and became code points."""
    own = FT2Font(font_manager.findfont(font_manager.FontProperties()))
    texts = [text for text in figure.findobj(Text) if _lacking(own, {*text.get_text()})]
    if not texts:
        return False
    families, lacking = _families(_lacking(own, {*"".join(text.get_text() for text in texts)}))
    for text in texts:
        before = text.get_text()
        after = "".join(code_point(letter) if letter in lacking else letter for letter in before)
        room = max(_LEAST_LINE, *map(len, before.split("\n")))
        room = room * len(after) // max(cell_len(after), len(after))  # Some letters are wide.
        text.set_text(textwrap.fill(after, room, max_lines=5))
        text.set_fontfamily([own.family_name, *families])
    return bool(lacking)


def _lacking(font: FT2Font, letters: set[str]) -> set[str]:
    return {letter for letter in letters - {"\n"} if not font.get_char_index(ord(letter))}


def _families(letters: set[str]) -> tuple[list[str], set[str]]:
    """Some that have these letters between them, and the letters that are left.

    The system is asked, since Matplotlib's list lacks any font that was installed after it.
    """
    families: list[str] = []
    for path in sorted(font_manager.findSystemFonts()):
        with suppress(OSError, RuntimeError, ValueError):  # A damaged font, or one of bitmaps.
            font = FT2Font(path)
            if (left := _lacking(font, letters)) == letters:
                continue
            entry = font_manager.ttfFontProperty(font)
            is_plain = entry.style == "normal" and abs(int(entry.weight) - _REGULAR) <= 100
            if is_plain and "lastresort" not in entry.name.lower().replace(" ", ""):  # All boxes.
                # As a regular font with a name of its own, so that Matplotlib takes no other.
                entry = replace(entry, name=Path(path).name, weight=_REGULAR)
                if entry not in font_manager.fontManager.ttflist:
                    font_manager.fontManager.ttflist.append(entry)
                families, letters = [*families, entry.name], left
        if not letters:
            break
    return families, letters
