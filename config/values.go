package config

import (
	"errors"
	"fmt"
	"net"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // containers often lack the zone database

	"github.com/agnivade/levenshtein"
)

// parse reads a setting of the given type. No setting is negative.
func parse(target reflect.Type, texts []string) (any, error) {
	text := strings.Join(texts, ",")
	switch {
	case target.Kind() == reflect.Slice:
		return append([]string{}, strings.Fields(strings.ReplaceAll(text, ",", " "))...), nil
	case len(texts) > 1:
		return nil, errors.New("expected one value, found a list")
	case target.Kind() == reflect.String:
		return text, nil
	case target.Kind() == reflect.Bool:
		value, known := truth[strings.ToLower(text)]
		return value, expected(known, "true or false", text)
	case target == reflect.TypeFor[time.Duration]():
		value, err := time.ParseDuration(text)
		return value, expected(err == nil && value >= 0, "a duration such as 90m or 45s", text)
	default:
		value, err := strconv.ParseInt(text, 10, 64)
		return value, expected(err == nil && value >= 0, "a whole number, 0 or more", text)
	}
}

var truth = map[string]bool{"true": true, "yes": true, "on": true, "1": true, "false": false, "no": false, "off": false, "0": false}

func expected(holds bool, want, found string) error {
	if holds {
		return nil
	}
	return fmt.Errorf("expected %s, found %q", want, found)
}

// suggestion names the candidate that a mistyped name was most likely meant to be.
func suggestion(name string, candidates []string) string {
	slices.Sort(candidates)
	best, fewestEdits := "", 4
	for _, candidate := range candidates {
		edits := levenshtein.ComputeDistance(name, candidate)
		if strings.HasSuffix(candidate, "."+name) {
			edits = 1
		}
		if edits < fewestEdits {
			best, fewestEdits = "; did you mean "+candidate+"?", edits
		}
	}
	return best
}

func (c *Config) validate() error {
	var problems []error
	require := func(holds bool, format string, args ...any) {
		if !holds {
			problems = append(problems, fmt.Errorf(format, args...))
		}
	}
	oneOf := func(key, value string, allowed ...string) {
		require(slices.Contains(allowed, value), "%s is %q, allowed are %q", key, value, allowed)
	}
	address := func(key, value string) {
		_, port, err := net.SplitHostPort(value)
		if err == nil {
			_, err = net.LookupPort("tcp", port)
		}
		require(err == nil && !strings.Contains(value, "/"), "%s is %q, expected host:port", key, value)
	}
	require(c.Store.Dir != "", "store.dir is empty")
	address("http.listen", c.HTTP.Listen)
	require((c.HTTP.TLSCert == "") == (c.HTTP.TLSKey == ""), "http.tls_cert and http.tls_key go together")
	require(c.HTTP.MaxBody > 0 && c.HTTP.Rate > 0, "http.max_body and http.rate must be above 0")
	for i, named := range c.HTTP.NamedTokens {
		name, token, _ := strings.Cut(string(named), "=")
		require(name != "" && token != "", "entry %d of http.named_tokens is not of the form NAME=TOKEN", i+1)
		shared := slices.ContainsFunc(c.HTTP.NamedTokens[:i], func(other Secret) bool { return strings.HasSuffix(string(other), "="+token) })
		require(!shared && !slices.Contains(c.HTTP.ReadTokens, Secret(token)), "entry %d of http.named_tokens has a token that is given twice", i+1)
	}
	oneOf("log.level", c.Log.Level, "debug", "info", "warn", "error")
	oneOf("log.format", c.Log.Format, "text", "json")
	_, err := time.LoadLocation(c.Planning.Zone)
	require(err == nil, "planning.zone is %q, expected a name such as Europe/Paris", c.Planning.Zone)

	kafka := &c.Kafka
	for _, broker := range kafka.Brokers {
		address("kafka.brokers", broker)
	}
	require(len(kafka.Topics) > 0 && kafka.PlansTopic != "" && kafka.Group != "", "kafka.topics, kafka.plans_topic and kafka.group cannot be empty")
	topics := slices.Concat(kafka.Topics, []string{kafka.PlansTopic, kafka.JournalTopic, kafka.TasksTopic, kafka.AnswersTopic})
	for i, topic := range topics {
		require(topic == "" || slices.Index(topics, topic) == i, "the Kafka topic %q is named twice", topic)
	}
	require(kafka.RemoteWorkers == 0 || len(kafka.Brokers) > 0, "kafka.remote_workers needs kafka.brokers")
	require((kafka.TLS.CertFile == "") == (kafka.TLS.KeyFile == ""), "kafka.tls.cert_file and kafka.tls.key_file go together")
	require(kafka.TLS.Enabled || kafka.TLS == TLS{}, "kafka.tls names files, but kafka.tls.enabled is false")
	oneOf("kafka.sasl.mechanism", kafka.SASL.Mechanism, "", "plain", "scram-sha-256", "scram-sha-512", "oauthbearer")
	require((kafka.SASL.Mechanism == "oauthbearer") == (kafka.SASL.TokenURL != ""), "the mechanism oauthbearer and kafka.sasl.token_url go together")
	oneOf("kafka.compression", kafka.Compression, "gzip", "snappy", "lz4", "zstd", "none")
	require((kafka.SASL.Mechanism == "") == (kafka.SASL.Username == ""), "kafka.sasl.mechanism and kafka.sasl.username go together")
	return errors.Join(problems...)
}
