# "make package" fills build/stage with "make install" and then runs nfpm.
name: printer-driver-pinfeed
arch: ${ARCH}
platform: linux
version: ${VERSION}
release: "1"
section: text
priority: optional
maintainer: Pinfeed maintainers <pinfeed@example.org>
license: Apache-2.0 AND BSD-2-Clause AND BSD-3-Clause AND MIT
description: |
  CUPS driver for IPDS and Ithaca PcOS printers
  Pinfeed makes IPDS dot-matrix, line-matrix and laser printers, and Ithaca
  PcOS receipt and slip printers, ordinary system printers. A job is complete
  only when the printer confirms its last page, and after a fault it goes on
  from the first page that was not printed.
changelog: packaging/changelog.yaml

# Poppler's programs draw PDFs for the filter. CUPS's stock filters and Ghostscript
# bring it PostScript and banners, and serve queues that keep an older PPD.
depends:
  - cups
  - cups-filters
  - ghostscript
  - poppler-utils

contents:
  - src: build/stage/usr/bin/pinfeed
    dst: /usr/bin/pinfeed
  - src: build/stage/usr/lib/cups/filter/
    dst: /usr/lib/cups/filter/
  - src: build/stage/usr/lib/cups/backend/
    dst: /usr/lib/cups/backend/
  - dst: /usr/share/ppd/pinfeed
    type: dir
  - src: build/stage/usr/share/ppd/pinfeed/
    dst: /usr/share/ppd/pinfeed/
  - src: build/stage/usr/share/bash-completion/completions/
    dst: /usr/share/bash-completion/completions/
  - src: build/stage/usr/share/fish/vendor_completions.d/
    dst: /usr/share/fish/vendor_completions.d/

  - src: build/stage/usr/share/man
    dst: /usr/share/man
    packager: deb
  - src: build/stage/usr/share/zsh/vendor-completions/
    dst: /usr/share/zsh/vendor-completions/
    packager: deb
  - src: build/stage/usr/share/doc/printer-driver-pinfeed/
    dst: /usr/share/doc/printer-driver-pinfeed/
    packager: deb
  - src: build/stage/usr/share/cups/ppd-updaters/
    dst: /usr/share/cups/ppd-updaters/
    packager: deb
  - src: packaging/lintian-overrides
    dst: /usr/share/lintian/overrides/printer-driver-pinfeed
    file_info: {mode: 0644}
    packager: deb

  - src: build/stage/usr/share/man/man1/pinfeed.1.gz
    dst: /usr/share/man/man1/pinfeed.1.gz
    type: doc
    packager: rpm
  - src: build/stage/usr/share/man/man8/pinfeed-filter.8.gz
    dst: /usr/share/man/man8/pinfeed-filter.8.gz
    type: doc
    packager: rpm
  - src: build/stage/usr/share/man/man8/pinfeed-ipds.8.gz
    dst: /usr/share/man/man8/pinfeed-ipds.8.gz
    type: doc
    packager: rpm
  - src: build/stage/usr/share/man/man8/pinfeed-pcos.8.gz
    dst: /usr/share/man/man8/pinfeed-pcos.8.gz
    type: doc
    packager: rpm
  - src: build/stage/usr/share/zsh/vendor-completions/_pinfeed
    dst: /usr/share/zsh/site-functions/_pinfeed
    packager: rpm
  - dst: /usr/share/licenses/printer-driver-pinfeed
    type: dir
    packager: rpm
  - src: LICENSE
    dst: /usr/share/licenses/printer-driver-pinfeed/LICENSE
    type: license
    file_info: {mode: 0644}
    packager: rpm
  - src: build/stage/usr/share/doc/printer-driver-pinfeed/third-party-licenses
    dst: /usr/share/licenses/printer-driver-pinfeed/third-party-licenses
    type: license
    packager: rpm

scripts:
  postinstall: packaging/postinstall
  postremove: packaging/postremove

deb:
  compression: xz

rpm:
  buildhost: reproducible
  compression: xz
  group: Hardware/Printing
