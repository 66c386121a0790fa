# The clients that the examples use. Without them those tests are skipped, unless BACKHAUL_STRICT is set.
.PHONY: example-clients python-client
test: python-client
ci-setup: example-clients python-client

# apt takes one install at a time.
example-clients: | chromium
	{ command -v kcat && command -v jq && command -v curl; } || \
	  { $(APT) update && $(APT) install -y --no-install-recommends kcat jq curl >/dev/null; }

python-client:
	@cmp -s examples/python/requirements.txt .cache/python/requirements.txt || { \
	  python3 -m pip install --quiet --disable-pip-version-check --upgrade --target .cache/python -r examples/python/requirements.txt && \
	  cp examples/python/requirements.txt .cache/python/; } || [ -z "$$BACKHAUL_STRICT" ]
