"""Writes reportlab.pdf: a ruled table in Courier under a heading in Helvetica."""

from reportlab.lib.pagesizes import letter
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

ROWS: list[list[str]] = [
    ["Date", "Goods", "Amount"],
    ["2026-11-02", "Brass hinges (pair)", "208.80"],
    ["2026-11-09", "Marine plywood", "1,063.60"],
]
table = Table(ROWS, style=[
    ("FONT", (0, 0), (-1, -1), "Courier", 12),
    ("FONT", (0, 0), (-1, 0), "Courier-Bold", 12),
    ("ALIGN", (-1, 0), (-1, -1), "RIGHT"),
    ("GRID", (0, 0), (-1, -1), 0.5, "black"),
])
heading = Paragraph("Harbour Supplies", getSampleStyleSheet()["Title"])
SimpleDocTemplate("reportlab.pdf", pagesize=letter, invariant=True).build([heading, table])
