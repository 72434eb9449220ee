"""Writes python-escpos.bin: two sales for a printer of 42 columns."""

from pathlib import Path

from escpos.printer import Dummy
from PIL import Image, ImageDraw

logo = Image.new("1", (240, 96), "white")
pen = ImageDraw.Draw(logo)
pen.rectangle((0, 0, 239, 95), outline="black", width=6)
pen.ellipse((84, 12, 156, 84), fill="black")

till = Dummy(profile="TM-T88V")


def item(name: str, price: str) -> None:
    till.textln(f"{name:<34}{price:>8}")


till.hw("INIT")
till.set(align="center")
till.image(logo, impl="bitImageRaster")
till.set(align="center", bold=True, double_width=True, double_height=True)
till.textln("Larkspur Pantry")
till.set_with_default()
till.textln("-" * 42)
item("Crème brûlée", "4.50")
item("Rye loaf", "12.40")
till.set(bold=True)
item("TOTAL", "16.90")
till.set_with_default(align="right", underline=1)
till.textln("Paid in cash")
till.set_with_default(align="center")
till.barcode("4006381333931", "EAN13")
till.barcode("{BSALE-0042", "CODE128", width=2, function_type="B")
till.qr("https://example.com/r/42", native=True, size=5)
till.cut()
till.cashdraw(2)

till.image(logo, impl="bitImageColumn")
till.image(logo, impl="graphics")
till.set_with_default(font="b")
till.textln(f"{'Small print':<50}{'0.00':>6}")
till.set_with_default(align="center", invert=True)
till.textln(" VOID ")
till.set_with_default(align="center")
till.textln("Żurek 9 €")
till.qr("https://example.com/r/43")
till.cut(mode="PART")
till.cashdraw(5)

Path("python-escpos.bin").write_bytes(till.output)
