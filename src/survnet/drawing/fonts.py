"""The font of saved figures."""

import atexit
import shutil
from functools import cache
from pathlib import Path
from tempfile import mkdtemp

from matplotlib.font_manager import FontEntry, findfont, fontManager

FAMILY = "DejaVu Sans"  # it comes with matplotlib
COMMON = "DejaVu Sans Common"
COMMON_CHARACTERS = "".join(map(chr, range(32, 127))) + "−–×α"


@cache
def pdf_families() -> list[str]:
    """The font families for PDFs: a small subset of the font, and the whole font as a fallback.

    Each PDF embeds the glyphs that it uses. Subsetting the whole font takes longer than drawing the
    figure, so it is done only once.
    """
    from fontTools import subset  # only a PDF needs it

    options = subset.Options(glyph_names=True, legacy_kern=True, layout_features=[])
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]
    extract = Path(mkdtemp(prefix="survnet-font-")) / "common.ttf"
    atexit.register(shutil.rmtree, extract.parent, ignore_errors=True)
    with subset.load_font(findfont(FAMILY), options) as font:
        subsetter = subset.Subsetter(options)
        subsetter.populate(text=COMMON_CHARACTERS)
        subsetter.subset(font)
        font.save(extract)
    fontManager.ttflist.append(FontEntry(str(extract), name=COMMON, size="scalable"))
    return [COMMON, FAMILY]
