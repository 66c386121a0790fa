.PHONY: lint-js chromium outlines bench-console

lint: lint-js
ci-setup: chromium

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund

lint-js: node_modules/.package-lock.json ## check the types of the console's scripts
	npm run --silent check

outlines: node_modules/.package-lock.json ## derive the console's map from Natural Earth again
	npm run --silent outlines

chromium: ## install Debian's Chromium for the browser tests
	command -v chromium || { $(APT) update && $(APT) install -y --no-install-recommends chromium fonts-dejavu-core >/dev/null; }

bench-console: ## time each page of the console in Chromium; INSTANCE=path chooses the network
	BACKHAUL_TEST_INSTANCE=$(abspath $(INSTANCE)) go test ./adapters/httpapi -run '^$$' -bench Console -benchtime 5x
