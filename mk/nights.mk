NIGHTS ?= 100000
SEED ?= 1

.PHONY: nights
nights: ## live through NIGHTS random nights from SEED on, and check every plan
	@mkdir -p .cache
	TMPDIR=$$(test -w /dev/shm && echo /dev/shm || echo $${TMPDIR:-/tmp}) \
	  go test ./internal/nights -count 1 -timeout 0 -v -nights $(NIGHTS) -seed $(SEED) >.cache/nights.log; \
	  status=$$?; grep -Ev '^ *(=== |--- PASS)' .cache/nights.log; exit $$status
