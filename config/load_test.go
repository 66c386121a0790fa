package config

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
)

func write(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "backhaul.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFlagsBeatVariablesBeatFileBeatsDefaults(t *testing.T) {
	path := write(t, "\ufefflog:\nhttp: {listen: 'a:1', read_tokens: [007, no]}\nstore: {dir: file}\nplanning:\n  window: 5m\n  schedule:\n  assume_departed: no\n")
	got, err := Load("", []string{
		"BACKHAUL_CONFIG=" + path, "BACKHAUL_HTTP_LISTEN=b:2", "BACKHAUL_STORE_DIR=variable", "BACKHAUL_KAFKA_BROKERS=x:1, y:2",
		"BACKHAUL_KAFKA_SASL_PASSWORD_FILE=" + write(t, "a, b\n"), "BACKHAUL_SERVER=elsewhere", "BACKHAUL_PLANNING_SEED=9",
	}, map[string]string{"http.listen": "c:3"})

	want := Default()
	want.HTTP.Listen, want.HTTP.ReadTokens, want.Store.Dir = "c:3", []Secret{"007", "no"}, "variable"
	want.Planning.Window, want.Planning.Schedule, want.Planning.AssumeDeparted, want.Planning.Seed = 5*time.Minute, "", false, 9
	want.Kafka.Brokers, want.Kafka.SASL.Password = []string{"x:1", "y:2"}, "a, b"
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v, %v\nwant %#v", got, err, want)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range []struct{ yaml, variable, want string }{
		{"planning:\n  windw: 5m", "", "line 2: unknown setting planning.windw; did you mean planning.window?"},
		{"listen: a:1", "", "did you mean http.listen?"},
		{"planning: {window: 90}", "", "planning.window: expected a duration"},
		{"planning: {threads: -1}", "", "expected a whole number"},
		{"store: {dir: [a, b]}", "", "found a list"},
		{"log: {level: info}\nlog: {format: json}", "", "log is set twice"},
		{"just words", "", `expected "key: value"`},
		{"planning: {zone: Paris}", "", "Europe/Paris"},
		{"kafka: {topics: []}", "", "cannot be empty"},
		{"kafka: {topics: [backhaul.plans]}", "", "named twice"},
		{"kafka: {tls: {ca_file: ca.pem}}", "", "enabled is false"},
		{"", "BACKHAUL_KAFKA_BROKER=a:1", "did you mean BACKHAUL_KAFKA_BROKERS?"},
		{"", "BACKHAUL_KAFKA_BROKERS=tcp://a", "expected host:port"},
	} {
		_, err := Load(write(t, c.yaml), []string{c.variable}, nil)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q %q: got %v, want %q", c.yaml, c.variable, err, c.want)
		}
	}
}

func TestSecretsDoNotPrint(t *testing.T) {
	config := Config{HTTP: HTTP{WriteTokens: []Secret{"hunter2"}}, Kafka: Kafka{SASL: SASL{Password: "hunter2"}}}
	marshalled, err := json.Marshal(config)
	if shown := fmt.Sprintf("%+v %s", config, marshalled); err != nil || strings.Contains(shown, "hunter2") {
		t.Errorf("%s, %v", shown, err)
	}
}
