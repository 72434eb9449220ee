"""Writes faces.pdf, a page for each of the fonts that a test machine need not have.

Usage: faces.py DIRECTORY, which holds Debian's fonts-freefont-ttf, fonts-noto-mono and fonts-hack.
"""

import sys

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

FONTS: list[str] = ["freefont/FreeMono", "freefont/FreeMonoBold", "noto/NotoMono-Regular", "noto/NotoSansMono-Bold", "hack/Hack-Regular"]
LINES: list[str] = ["Order 1089 of 24.12. Total 3657.00", "0O 1lI 8B 5S 2Z 6G"]

canvas = Canvas("faces.pdf", pagesize=(288, 108), invariant=True)
for name in FONTS:
    registerFont(TTFont(name, f"{sys.argv[1]}/{name}.ttf", asciiReadable=False))
    for row, (size, line) in enumerate((size, line) for size in (12, 10, 8) for line in LINES):
        canvas.setFont(name, size)
        canvas.drawString(18, 90 - 15 * row, line)
    canvas.showPage()
canvas.save()
