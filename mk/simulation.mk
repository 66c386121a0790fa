SIMULATE ?=

.PHONY: simulate-sweep
simulate-sweep: binary ## simulate 30 days under several planning settings (SIMULATE="INSTANCE --time 10s")
	@echo "== The defaults" && bin/backhaul simulate $(SIMULATE)
	@for setting in "CHANGE_PERCENT=0 BACKHAUL_PLANNING_RELOAD_PERCENT=0" RELOAD_PERCENT=10 \
	  RELOAD_PERCENT=50 SOFT_DAYS=0 SAFETY_PERCENT=100 HORIZON_DAYS=14 HORIZON_DAYS=28; do \
	  echo "== BACKHAUL_PLANNING_$$setting"; \
	  env BACKHAUL_PLANNING_$$setting bin/backhaul simulate $(SIMULATE) || exit 1; \
	done
