- semver: 0.1.0-1
  date: 2026-12-21T00:00:00Z
  packager: Pinfeed maintainers <pinfeed@example.org>
  deb:
    urgency: medium
    distributions: [stable]
  changes:
    - note: First release.
