# Validators for the files in deploy/. Programs on the PATH are used first. Debian's packages are
# unpacked and not installed, since installing Prometheus would start a server.
VALIDATORS := $(TOOLS)/validators
VALIDATOR_ENV := PATH="$$PATH:$(VALIDATORS)/usr/bin:$(VALIDATORS)/python/bin" PYTHONPATH=$(VALIDATORS)/python

.PHONY: check-deploy check-alerts check-unit check-manifests validators
ci-setup: validators

check-deploy: check-alerts check-unit check-manifests ## validate all of deploy/; `make validators` fetches the tools

check-alerts: ## play the alert rules against sample series, and check the scrape example
	$(VALIDATOR_ENV) promtool test rules deploy/alerts_test.yaml
	$(VALIDATOR_ENV) promtool check rules deploy/alerts.yaml
	$(VALIDATOR_ENV) promtool check config --syntax-only deploy/prometheus.yaml

# systemd-analyze wants the program to exist, and reports an unknown key without failing.
check-unit:
	@folder=$$(mktemp -d) && trap 'rm -rf $$folder' EXIT && \
	  sed 's|/opt/backhaul/bin/backhaul|/bin/true|' deploy/backhaul.service >$$folder/backhaul.service && \
	  systemd-analyze verify $$folder/backhaul.service 2>$$folder/problems && \
	  ! grep backhaul $$folder/problems && echo "deploy/backhaul.service is valid" || { cat $$folder/problems; exit 1; }

check-manifests:
	$(VALIDATOR_ENV) kubectl kustomize deploy/kubernetes >$(VALIDATORS)/manifests.yaml
	$(VALIDATOR_ENV) kubernetes-validate --strict $(VALIDATORS)/manifests.yaml
	$(VALIDATOR_ENV) check-jsonschema --builtin-schema vendor.compose-spec deploy/compose.yaml

# apt takes one command at a time.
validators: $(VALIDATORS)/python/validators.txt | example-clients ## fetch promtool, kubectl and the other validators, on Debian
	@command -v systemd-analyze >/dev/null || { $(APT) update && $(APT) install -y --no-install-recommends systemd >/dev/null; }
	@for pair in promtool:prometheus kubectl:kubernetes-client; do \
	  command -v $${pair%:*} >/dev/null || [ -x $(VALIDATORS)/usr/bin/$${pair%:*} ] || \
	    (cd $(VALIDATORS) && $(APT) update && apt-get -qq download $${pair#*:} && dpkg-deb -x $${pair#*:}_*.deb . && rm *.deb) || exit 1; \
	done

$(VALIDATORS)/python/validators.txt: deploy/validators.txt
	python3 -m pip install --quiet --disable-pip-version-check --no-compile --upgrade --target $(@D) -r $<
	cp $< $@
