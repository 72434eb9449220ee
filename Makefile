# docs/development.md describes the targets.

VERSION ?= $(shell sed -n 's/^var Number = "\(.*\)"/\1/p' internal/version/version.go)
PACKAGE := printer-driver-pinfeed

PREFIX ?= /usr
CUPS_SERVERBIN ?= $(PREFIX)/lib/cups
SHARE := $(PREFIX)/share

GO ?= go
TOOLS ?= build/tools
LINT_VERSION := v2.15.0
NFPM_VERSION := v2.48.0
LINT := $(TOOLS)/$(LINT_VERSION)/golangci-lint
NFPM := $(TOOLS)/$(NFPM_VERSION)/nfpm

FUZZTIME ?= 5m

export CGO_ENABLED := 0
# One set of flags lets the tools, the tests and the product share compiled packages.
export GOFLAGS += -trimpath
export SOURCE_DATE_EPOCH ?= $(shell git log -1 --format=%ct 2>/dev/null || stat -c %Y go.mod)

# ARCH is a GOARCH; empty builds for this machine.
OUT := build/$(or $(ARCH),native)
SOURCES := Makefile go.mod go.sum $(shell find backend cmd filter internal ipds pcos ppd packaging scripts -type f)
LINK_FLAGS := -s -w -buildid= -X pinfeed/internal/version.Number=$(VERSION)

.DELETE_ON_ERROR:
.PHONY: build install uninstall package check-install dependencies lint test test-unit test-e2e test-packages demo bench campaign soak fuzz clean

# These two are files, so that "sudo make install" after "make" needs no Go.
build: $(OUT)/.built-$(VERSION) build/share/.built

$(OUT)/.built-$(VERSION): $(SOURCES)
	rm -rf $(OUT)
	GOARCH=$(ARCH) $(GO) build -buildvcs=false -ldflags '$(LINK_FLAGS)' -o $(OUT)/ ./cmd/pinfeed ./filter ./backend
	touch $@

build/share/.built: $(SOURCES)
	rm -rf build/share
	mkdir -p build/share/ppd build/share/man build/share/completion
	$(GO) run ./internal/genppd build/share/ppd
	for shell in bash zsh fish; do \
		$(GO) run ./cmd/pinfeed completion $$shell > build/share/completion/$$shell || exit; done
	for page in packaging/man/*; do gzip -9n < $$page > build/share/man/$${page##*/}.gz || exit; done
	GO='$(GO)' scripts/third-party-licenses > build/share/third-party-licenses
	touch $@

# pcos is not executable by others, which tells CUPS to run it as root.
install: build
	install -D -m 0755 $(OUT)/pinfeed "$(DESTDIR)$(PREFIX)/bin/pinfeed"
	install -D -m 0755 $(OUT)/filter "$(DESTDIR)$(CUPS_SERVERBIN)/filter/pinfeed-filter"
	install -D -m 0755 $(OUT)/backend "$(DESTDIR)$(CUPS_SERVERBIN)/backend/ipds"
	install -D -m 0744 $(OUT)/backend "$(DESTDIR)$(CUPS_SERVERBIN)/backend/pcos"
	install -D -m 0644 -t "$(DESTDIR)$(SHARE)/ppd/pinfeed" build/share/ppd/*.ppd
	install -D -m 0644 -t "$(DESTDIR)$(SHARE)/cups/ppd-updaters" packaging/$(PACKAGE).ppd-updater
	install -D -m 0644 -t "$(DESTDIR)$(SHARE)/man/man1" build/share/man/*.1.gz
	install -D -m 0644 -t "$(DESTDIR)$(SHARE)/man/man8" build/share/man/*.8.gz
	install -D -m 0644 build/share/completion/bash "$(DESTDIR)$(SHARE)/bash-completion/completions/pinfeed"
	install -D -m 0644 build/share/completion/zsh "$(DESTDIR)$(SHARE)/zsh/vendor-completions/_pinfeed"
	install -D -m 0644 build/share/completion/fish "$(DESTDIR)$(SHARE)/fish/vendor_completions.d/pinfeed.fish"
	install -D -m 0644 -t "$(DESTDIR)$(SHARE)/doc/$(PACKAGE)" packaging/copyright build/share/third-party-licenses
	@test -n "$(DESTDIR)" || test -d "$(CUPS_SERVERBIN)/daemon" || \
		echo "CUPS is not in $(CUPS_SERVERBIN): install it, or set CUPS_SERVERBIN to where it keeps its filters" >&2

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/pinfeed"
	rm -f $(foreach file,filter/pinfeed-filter backend/ipds backend/pcos,"$(DESTDIR)$(CUPS_SERVERBIN)/$(file)")
	rm -f $(foreach page,$(notdir $(wildcard packaging/man/*)),"$(DESTDIR)$(SHARE)/man/man$(subst .,,$(suffix $(page)))/$(page).gz")
	rm -f $(foreach file,bash-completion/completions/pinfeed zsh/vendor-completions/_pinfeed \
		fish/vendor_completions.d/pinfeed.fish cups/ppd-updaters/$(PACKAGE).ppd-updater,"$(DESTDIR)$(SHARE)/$(file)")
	rm -rf "$(DESTDIR)$(SHARE)/ppd/pinfeed" "$(DESTDIR)$(SHARE)/doc/$(PACKAGE)"

ARCHES ?= amd64 arm64
DIST ?= dist
package: $(NFPM)
	mkdir -p $(DIST)
	set -e; for arch in $(ARCHES); do \
		rm -rf build/stage; \
		$(MAKE) --no-print-directory install ARCH=$$arch DESTDIR=build/stage PREFIX=/usr CUPS_SERVERBIN=/usr/lib/cups; \
		for format in deb rpm; do \
			ARCH=$$arch VERSION=$(VERSION) $(NFPM) package -f packaging/nfpm.yaml -p $$format -t $(DIST)/; \
		done; \
	done

check-install:
	scripts/dependencies test debootstrap iproute2
	scripts/check-install

# With less collecting of garbage, and no debugging data, the tools are built sooner.
INSTALL_TOOL = GOGC=400 GOBIN=$(abspath $(@D)) $(GO) install -ldflags='-s -w'

$(LINT):
	$(INSTALL_TOOL) github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

$(NFPM):
	$(INSTALL_TOOL) github.com/goreleaser/nfpm/v2/cmd/nfpm@$(NFPM_VERSION)

dependencies:
	@scripts/dependencies test

# golangci-lint includes go vet and gofmt.
lint: $(LINT)
	$(LINT) run --allow-serial-runners ./...

# The tests through CUPS spend much of their time waiting, so the others run beside them.
test:
	@$(MAKE) --no-print-directory --jobs=3 --output-sync dependencies $(LINT) $(NFPM)
	@$(MAKE) --no-print-directory --jobs=2 --output-sync=line --keep-going test-e2e lint test-unit test-packages

# The race detector needs cgo. e2e and packaging test programs built without it.
test-unit:
	CGO_ENABLED=1 $(GO) test -vet=off -race -timeout 40m $$($(GO) list ./... | grep -vx -e pinfeed/e2e -e pinfeed/packaging)

test-e2e:
	$(GO) test -vet=off -count=1 -parallel 4 -timeout 40m ./e2e

test-packages: $(NFPM)
	MAKEFLAGS= TOOLS=$(abspath $(TOOLS)) $(GO) test -vet=off -count=1 -timeout 40m ./packaging

demo:
	@scripts/dependencies demo
	@$(GO) run ./demo $(if $(FILE),-- "$$FILE")

bench: dependencies
	$(GO) run ./bench

campaign:
	PINFEED_CAMPAIGN_JOBS=100000 $(GO) test -count=1 -timeout 0 -run '^TestCampaign' ./internal/deliver/...

soak: dependencies
	PINFEED_SOAK=full $(GO) test -count=1 -timeout 2h -v -run '^TestSoak' ./e2e

fuzz:
	GO='$(GO)' scripts/fuzz $(FUZZTIME)

clean:
	rm -rf build dist demo-output
