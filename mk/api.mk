APIDIFF_VERSION := v0.0.0-20261211212107-2c960c75c82f
APIDIFF := $(TOOLS)/apidiff-$(APIDIFF_VERSION)/apidiff

.PHONY: check-api
lint: check-api
ci-setup: $(APIDIFF)

check-api: $(APIDIFF) ## compare the Go API with the release that .ci/release names
	.ci/apidiff $(APIDIFF)

$(APIDIFF):
	GOBIN=$(@D) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
