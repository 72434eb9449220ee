// Writes receipt-printer-encoder.bin: one sale for a printer of 48 columns.
import { writeFileSync } from "node:fs";
import ReceiptPrinterEncoder from "@point-of-sale/receipt-printer-encoder";

const till = new ReceiptPrinterEncoder({ language: "esc-pos", columns: 48 });
till
  .initialize()
  .codepage("auto")
  .align("center").size(2, 2).line("Marsh Hardware").size(1, 1).align("left")
  .rule()
  .table(
    [{ width: 38, align: "left" }, { width: 10, align: "right" }],
    [["Hinge, 40 mm, grün", "3.20"], ["Wood screws", "118.75"], ["TOTAL", "121.95"]],
  )
  .box({ width: 30, align: "center", style: "double" }, "Keep this receipt")
  .align("center")
  .barcode("R0917", "code39", 60)
  .newline()
  .barcode("03600029145", "upca", { height: 60, text: true })
  .newline()
  .qrcode("MARSH-0917")
  .cut()
  .pulse();
writeFileSync("receipt-printer-encoder.bin", till.encode());
