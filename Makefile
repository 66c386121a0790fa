# Each part of the project adds its own targets, and prerequisites of these, in mk/*.mk.
.DEFAULT_GOAL := build
.PHONY: build binary demo test lint vuln fuzz help clean ci-setup

TOOLS := $(CURDIR)/.cache/tools
GOLANGCI_VERSION := v2.15.0
GOVULNCHECK_VERSION := v1.10.0
GOLANGCI ?= $(TOOLS)/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
APT := $(if $(filter 0,$(shell id -u)),,sudo) apt-get -qq
TEST_FLAGS ?=
FUZZ_TIME ?= 5m

build: binary ## write bin/backhaul, with HiGHS beside it where pip can fetch it

binary:
	CGO_ENABLED=0 go build -o bin/backhaul ./cmd/backhaul

demo: binary ## serve a generated continent and plan it; needs only Go
	bin/backhaul demo

test: ## run all tests
	go test $(TEST_FLAGS) ./...

lint: $(GOLANGCI) ## run the linters
	go mod tidy -diff
	go vet ./...
	$(GOLANGCI) run --allow-parallel-runners

$(TOOLS)/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint:
	GOBIN=$(@D) go install -ldflags='-s -w' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

vuln: ## look for known vulnerabilities in the code that the binary calls
	go run golang.org/x/vuln/cmd/govulncheck@$(GOVULNCHECK_VERSION) $(VULN_FLAGS) ./...

fuzz: ## run every fuzz target for FUZZ_TIME
	@grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' . | sed 's|/[^/]*:func | |' | while read -r package target; do \
	  go test $$package -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZ_TIME) -fuzzminimizetime 2s || exit 1; \
	done

ci-setup: $(GOLANGCI) ## install what the linters and tests need, Debian packages included

clean: ## remove what was built and fetched
	rm -rf bin dist .cache node_modules

help: ## list these targets
	@awk -F':.*## ' '/^[a-z-]+:.*## /{printf "%-16s %s\n", $$1, $$2}' $(MAKEFILE_LIST)

include $(wildcard mk/*.mk)
