# Other platforms get no HiGHS, as pip fetches this machine's: make dist PLATFORMS="linux/arm64 darwin/arm64".
HOST_PLATFORM = $(shell go env GOHOSTOS)/$(shell go env GOHOSTARCH)
PLATFORMS ?= $(HOST_PLATFORM)
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unversioned)

.PHONY: dist
dist: highs ## write an archive for each of PLATFORMS into dist/
	for platform in $(PLATFORMS); do \
	  highs=; [ $$platform != $(HOST_PLATFORM) ] || highs=$(HIGHS_LIBRARY); \
	  deploy/package.sh $(VERSION) $$platform "$$highs" $(HIGHS_CACHE) || exit 1; \
	done
	cd dist && $$(command -v sha256sum || echo shasum -a 256) *.tar.gz > SHA256SUMS
