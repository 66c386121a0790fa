# HiGHS comes as a shared library inside a Python wheel. It goes beside the binary, which looks there first.
HIGHS_VERSION := 1.15.1
HIGHS_LIBRARY := bin/libhighs.$(if $(filter Darwin,$(shell uname -s)),dylib,so)
HIGHS_CACHE := .cache/highs-$(HIGHS_VERSION)

.PHONY: highs
build test: highs
highs: $(HIGHS_LIBRARY) ## fetch the HiGHS solver into bin/

$(HIGHS_LIBRARY): mk/highs.mk
	@for wheel in highsbox highspy; do \
	  [ -d $(HIGHS_CACHE)/$$wheel ] || python3 -m pip install --quiet --disable-pip-version-check --no-deps \
	    --only-binary :all: --target $(HIGHS_CACHE) $$wheel==$(HIGHS_VERSION) || continue; \
	  library=$$(find $(HIGHS_CACHE)/$$wheel -type f \( -name 'libhighs.so*' -o -name 'libhighs.*dylib' \) | head -n 1); \
	  [ -n "$$library" ] && mkdir -p $(@D) && install -m 755 "$$library" $@ && exit 0; \
	done; \
	echo "Could not fetch HiGHS $(HIGHS_VERSION) with pip. Backhaul plans without it, but matheuristic and paper-lns need it." >&2; \
	[ -z "$$BACKHAUL_STRICT" ]
