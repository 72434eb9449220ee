- semver: 0.2.0-1
  date: 2026-12-24T00:00:00Z
  packager: Pinfeed maintainers <pinfeed@example.org>
  deb:
    urgency: medium
    distributions: [stable]
  changes:
    - note: Fit documents from any application to rolls and forms, with no options.
    - note: Print ESC/POS, ESC/P, Proprinter and mainframe line data on every model.
    - note: Send the text of PDFs in the printer's fonts, and redraw bar codes to scan.
    - note: Add the thermal iTherm 280 and Ithaca 9000.
    - note: Lose no page when queues share a printer, or when a program is killed.
    - note: Move idle queues to the new PPDs. Run "pinfeed upgrade" for busy ones later.
- semver: 0.1.0-1
  date: 2026-12-21T00:00:00Z
  packager: Pinfeed maintainers <pinfeed@example.org>
  deb:
    urgency: medium
    distributions: [stable]
  changes:
    - note: First release.
