package wire

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"

	"github.com/backhaul/backhaul/adapters/internal/authority"
)

// Access says where the brokers are and how to talk to them.
type Access struct {
	Brokers []string
	// TLS is implied by any of the three files.
	TLS                       bool
	CAFile, CertFile, KeyFile string
	// Mechanism is empty, "plain", "scram-sha-256", "scram-sha-512" or "oauthbearer".
	Mechanism, Username, Password string
	// TokenURL, Scope and Extensions are for "oauthbearer", where Username and Password are the
	// client's id and secret. Extensions are written as "name=value,name=value".
	TokenURL, Scope, Extensions string
	// Compression is "gzip", "snappy", "lz4", "zstd" or "none". Empty means gzip.
	Compression string
}

func (a Access) tlsConfig() (*tls.Config, error) {
	if !a.TLS && a.CAFile+a.CertFile+a.KeyFile == "" {
		return nil, nil
	}
	config, err := authority.Trust(a.CAFile)
	if err != nil {
		return nil, err
	}
	return config, a.addCertificate(config)
}

func (a Access) addCertificate(config *tls.Config) error {
	if a.CertFile+a.KeyFile == "" {
		return nil
	}
	// Reading the pair at each handshake picks up a renewed certificate.
	config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		pair, err := tls.LoadX509KeyPair(a.CertFile, a.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("certificate %q with key %q: %w", a.CertFile, a.KeyFile, err)
		}
		return &pair, nil
	}
	_, err := config.GetClientCertificate(nil)
	return err
}

// HTTPClient calls the services beside the brokers. Their certificates may come from the brokers'
// authority or from a public one.
func (a Access) HTTPClient() (*http.Client, error) {
	config, err := authority.TrustAlso(a.CAFile)
	if err != nil {
		return nil, err
	}
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: config, DisableKeepAlives: true}
	return &http.Client{Transport: transport, Timeout: dialTimeout}, a.addCertificate(config)
}

func (a Access) mechanism() (sasl.Mechanism, error) {
	switch strings.ToLower(a.Mechanism) {
	case "":
		return nil, nil
	case "plain":
		return plain.Mechanism{Username: a.Username, Password: a.Password}, nil
	case "scram-sha-256":
		return a.scram(scram.SHA256)
	case "scram-sha-512":
		return a.scram(scram.SHA512)
	case "oauthbearer":
		return newOAuth(a)
	}
	return nil, fmt.Errorf("unknown mechanism %q: use plain, scram-sha-256, scram-sha-512 or oauthbearer", a.Mechanism)
}

func (a Access) scram(algorithm scram.Algorithm) (sasl.Mechanism, error) {
	mechanism, err := scram.Mechanism(algorithm, a.Username, a.Password)
	if err != nil {
		// The library's own message quotes the password.
		return nil, errors.New("the username or password has characters that SCRAM forbids")
	}
	return mechanism, nil
}
