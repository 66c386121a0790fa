// Package config merges defaults, a YAML file, BACKHAUL_* variables and flags into one validated value.
package config

import "time"

// Config holds every setting. A setting's key is the path of its koanf tags, such as kafka.tls.ca_file.
type Config struct {
	Store    Store    `koanf:"store"`
	HTTP     HTTP     `koanf:"http"`
	Kafka    Kafka    `koanf:"kafka"`
	Planning Planning `koanf:"planning"`
	HiGHS    HiGHS    `koanf:"highs"`
	Log      Log      `koanf:"log"`
}

// Store says where the journal is kept.
type Store struct {
	Dir string `koanf:"dir"`
	// MaxBytes is the size at which the store refuses new events. Zero means no limit.
	MaxBytes int64 `koanf:"max_bytes"`
}

// HTTP configures the API and the console.
type HTTP struct {
	Listen       string   `koanf:"listen"`
	ReadTokens   []Secret `koanf:"read_tokens"`
	WriteTokens  []Secret `koanf:"write_tokens"`
	TLSCert      string   `koanf:"tls_cert"`
	TLSKey       string   `koanf:"tls_key"`
	AllowedHosts []string `koanf:"allowed_hosts"`
	// MaxBody is the largest request in bytes.
	MaxBody int64 `koanf:"max_body"`
	// Rate is how many requests a second one client may make.
	Rate int `koanf:"rate"`
	// NamedTokens are write tokens, each given as NAME=TOKEN.
	NamedTokens []Secret `koanf:"named_tokens"`
}

// Kafka configures the broker. With no Brokers, events arrive over HTTP alone.
type Kafka struct {
	Brokers []string `koanf:"brokers"`
	// Topics are the inputs. Events sent over HTTP are forwarded to the first.
	Topics     []string `koanf:"topics"`
	PlansTopic string   `koanf:"plans_topic"`
	// JournalTopic holds a copy of the journal, for standbys and rebuilds. Empty means no copy.
	JournalTopic  string `koanf:"journal_topic"`
	TasksTopic    string `koanf:"tasks_topic"`
	AnswersTopic  string `koanf:"answers_topic"`
	Group         string `koanf:"group"`
	CreateTopics  bool   `koanf:"create_topics"`
	RemoteWorkers int    `koanf:"remote_workers"`
	TLS           TLS    `koanf:"tls"`
	SASL          SASL   `koanf:"sasl"`
	// Compression is the codec of the records that Backhaul writes.
	Compression    string         `koanf:"compression"`
	SchemaRegistry SchemaRegistry `koanf:"schema_registry"`
}

// SchemaRegistry says where the schemas of input in Avro are.
type SchemaRegistry struct {
	URL      string `koanf:"url"`
	Username string `koanf:"username"`
	Password Secret `koanf:"password"`
}

// TLS secures the connection to Kafka. CertFile and KeyFile make it mutual.
type TLS struct {
	Enabled  bool   `koanf:"enabled"`
	CAFile   string `koanf:"ca_file"`
	CertFile string `koanf:"cert_file"`
	KeyFile  string `koanf:"key_file"`
}

// SASL identifies Backhaul to Kafka.
type SASL struct {
	Mechanism string `koanf:"mechanism"`
	Username  string `koanf:"username"`
	Password  Secret `koanf:"password"`
	// TokenURL, Scope and Extensions are for OAuth, where Username and Password are the client's id and secret.
	TokenURL   string `koanf:"token_url"`
	Scope      string `koanf:"scope"`
	Extensions string `koanf:"extensions"`
}

// Planning says when and how the daemon plans. The daemon checks the values that only it can judge.
type Planning struct {
	Zone string `koanf:"zone"`
	// Schedule is a cron expression. Empty means that plans are made on request only.
	Schedule       string        `koanf:"schedule"`
	LeadDays       int           `koanf:"lead_days"`
	Window         time.Duration `koanf:"window"`
	LateWindow     time.Duration `koanf:"late_window"`
	CatchUp        time.Duration `koanf:"catch_up"`
	HorizonDays    int           `koanf:"horizon_days"`
	Algorithm      string        `koanf:"algorithm"`
	Threads        int           `koanf:"threads"`
	Seed           uint64        `koanf:"seed"`
	Work           int64         `koanf:"work"`
	FrozenDays     int           `koanf:"frozen_days"`
	StableDays     int           `koanf:"stable_days"`
	ChangePercent  int           `koanf:"change_percent"`
	ReloadPercent  int           `koanf:"reload_percent"`
	SafetyPercent  int           `koanf:"safety_percent"`
	AssumeDeparted bool          `koanf:"assume_departed"`
	OverdueDays    int           `koanf:"overdue_days"`
	StaleAfter     time.Duration `koanf:"stale_after"`
	SoftDays       int           `koanf:"soft_days"`
	SoftPercent    int           `koanf:"soft_percent"`
	WaitForClosed  bool          `koanf:"wait_for_closed"`
	ExpectedCost   bool          `koanf:"expected_cost"`
	LearnErrors    bool          `koanf:"learn_errors"`
	Approval       time.Duration `koanf:"approval"`
}

// HiGHS says where the MILP solver is.
type HiGHS struct {
	// Library is the path of the shared library. Empty means beside the binary, then the system's.
	Library string `koanf:"library"`
}

// Log configures the log on standard error.
type Log struct {
	Level  string `koanf:"level"`
	Format string `koanf:"format"`
}

// Secret is a value that prints, logs and marshals as a placeholder. Convert it to a string to use it.
type Secret string

func (Secret) String() string { return "[secret]" }

// MarshalText hides the value.
func (s Secret) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// Default returns the settings that hold where nothing else is said.
func Default() Config {
	return Config{
		Store: Store{Dir: "backhaul-data"},
		HTTP:  HTTP{Listen: "127.0.0.1:8080", MaxBody: 64 << 20, Rate: 200},
		Kafka: Kafka{
			Topics: []string{"backhaul.events"}, PlansTopic: "backhaul.plans", JournalTopic: "backhaul.journal",
			TasksTopic: "backhaul.tasks", AnswersTopic: "backhaul.answers", Group: "backhaul", CreateTopics: true,
			Compression: "gzip",
		},
		Planning: Planning{
			Zone: "UTC", Schedule: "0 2 * * *", Window: 90 * time.Minute, LateWindow: 10 * time.Minute,
			CatchUp: 2 * time.Minute, HorizonDays: 21, Algorithm: "lns", Seed: 1,
			StableDays: 3, ChangePercent: 150, ReloadPercent: 120, SoftDays: 3, SoftPercent: 20,
			AssumeDeparted: true, OverdueDays: 7, StaleAfter: 72 * time.Hour, WaitForClosed: true,
			ExpectedCost: true, LearnErrors: true,
		},
		Log: Log{Level: "info", Format: "text"},
	}
}
