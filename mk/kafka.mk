KAFKA_JARS := .cache/kafka
KAFKA_PORT ?= 9092
ROUNDS ?= 200
STANDBY_ROUNDS ?= 100
SEED ?= 1

.PHONY: kafka kafka-jars kill-rounds standby-rounds bench-ingest bench-restart bench-growth

test: kafka-jars

kafka: $(KAFKA_JARS)/.fetched ## run Apache Kafka on loopback until Ctrl-C
	go run ./deploy/kafka -jars $(KAFKA_JARS) -data .cache/kafka-data -port $(KAFKA_PORT)

kafka-jars: ## fetch Apache Kafka for the tests, if Java and Maven are there
	@if command -v java >/dev/null && command -v mvn >/dev/null; then \
		$(MAKE) --no-print-directory -s $(KAFKA_JARS)/.fetched; \
	elif [ -n "$$BACKHAUL_STRICT" ]; then \
		echo "Java 17 and Maven are needed to test against Apache Kafka" >&2; exit 1; \
	else \
		echo "Java or Maven is missing: the Kafka tests use kfake, an in-process stand-in" >&2; \
	fi

$(KAFKA_JARS)/.fetched: deploy/kafka/pom.xml
	@command -v mvn >/dev/null || { echo "Java 17 and Maven are needed to fetch Apache Kafka" >&2; exit 1; }
	rm -rf $(KAFKA_JARS)
	mvn -q -B -f $< dependency:copy-dependencies -DincludeScope=runtime -DoutputDirectory="$(CURDIR)/$(KAFKA_JARS)"
	touch $@

kill-rounds: kafka-jars ## kill the daemon ROUNDS times under load and compare the outcome
	go test ./internal/endtoend -run TestKill -count 1 -timeout 60m -v -rounds $(ROUNDS)

standby-rounds: $(KAFKA_JARS)/.fetched ## kill, freeze and cut off two daemons and three brokers, STANDBY_ROUNDS times
	go test ./internal/endtoend -run TestStandbyRounds -count 1 -timeout 0 -v \
	  -brokers 3 -takeover 15s -standby-rounds $(STANDBY_ROUNDS) -seed $(SEED) $(ROUNDS_FLAGS)

bench-ingest: kafka-jars ## measure durable ingest from Kafka, beside plain bbolt
	go test ./store -run '^$$' -bench 'Commit|PlainBolt' -benchtime 100x
	go test ./internal/endtoend -run '^$$' -bench Ingest -benchtime 1x -timeout 30m

bench-restart: ## measure a restart on a journal of 10 million events
	go test ./internal/endtoend -run '^$$' -bench Restart -benchtime 1x -timeout 60m

bench-growth: ## measure the store's growth in a day of a continent-size network
	go test ./internal/endtoend -run '^$$' -bench Growth -benchtime 1x -timeout 30m
