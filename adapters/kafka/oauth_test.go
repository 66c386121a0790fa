package kafka

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/internal/kafkatest"
	"github.com/backhaul/backhaul/internal/localkafka"
	"github.com/backhaul/backhaul/internal/must"
)

var (
	signingKey = sync.OnceValue(func() *rsa.PrivateKey { return must.Get(rsa.GenerateKey(rand.Reader, 2048)) })
	base64URL  = base64.RawURLEncoding.EncodeToString
)

// acceptOAuth makes the broker check the signature, audience and expiry of tokens.
func acceptOAuth(broker *localkafka.Broker) error {
	const prefix, module = "listener.name.sasl.oauthbearer.", "org.apache.kafka.common.security.oauthbearer.OAuthBearer"
	keys := filepath.Join(broker.Dir, "jwks.json")
	broker.JavaArgs = append(broker.JavaArgs, "-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=file:"+keys)
	broker.Properties = append(broker.Properties,
		prefix+"sasl.jaas.config="+module+`LoginModule required unsecuredLoginStringClaim_sub="unused";`,
		prefix+"sasl.server.callback.handler.class="+module+"ValidatorCallbackHandler",
		prefix+"connections.max.reauth.ms=3600000",
		"sasl.oauthbearer.jwks.endpoint.url=file:"+keys, "sasl.oauthbearer.expected.audience=kafka",
		"sasl.oauthbearer.clock.skew.seconds=0")
	return os.WriteFile(keys, fmt.Appendf(nil, `{"keys":[{"kty":"RSA","kid":"1","alg":"RS256","use":"sig","e":"AQAB","n":%q}]}`,
		base64URL(signingKey().N.Bytes())), 0o600)
}

// oauthServer grants tokens whose audience is the scope that was asked for.
type oauthServer struct {
	*httptest.Server
	granted atomic.Int32
}

func newOAuthServer(t *testing.T, lifetime time.Duration) *oauthServer {
	server := &oauthServer{}
	server.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if id, secret, _ := r.BasicAuth(); id != "planner" || secret != password || r.PostFormValue("grant_type") != "client_credentials" {
			http.Error(w, `{"error":"invalid_client"}`, http.StatusUnauthorized)
			return
		}
		server.granted.Add(1)
		claims := fmt.Appendf(nil, `{"sub":"planner","aud":%q,"iat":%d,"exp":%d}`, r.PostFormValue("scope"), time.Now().Unix(), time.Now().Add(lifetime).Unix()+1)
		signed := base64URL([]byte(`{"alg":"RS256","kid":"1"}`)) + "." + base64URL(claims)
		digest := sha256.Sum256([]byte(signed))
		signature := must.Get(rsa.SignPKCS1v15(rand.Reader, signingKey(), crypto.SHA256, digest[:]))
		_ = json.NewEncoder(w).Encode(map[string]any{"access_token": signed + "." + base64URL(signature), "token_type": "Bearer", "expires_in": lifetime.Seconds()})
	}))
	t.Cleanup(server.Close)
	return server
}

func (s *oauthServer) access(t *testing.T) Access {
	ca := filepath.Join(cluster.Apache(t).Dir, "ca.pem")
	return Access{
		Brokers: listeners["SASL"], CAFile: ca, Mechanism: "oauthbearer", Username: "planner", Password: password,
		TokenURL: s.URL, Scope: "kafka", Extensions: "logicalCluster=one, identityPoolId=two",
	}
}

func TestReadingGoesOnWhenOAuthTokensExpire(t *testing.T) {
	t.Parallel()
	server, r := newOAuthServer(t, 3*time.Second), newRig(t)
	r.settings.Access = server.access(t)
	cluster.CreateTopic(t, r.input(), 1)
	r.start()
	eventually(t, func() error {
		if granted := server.granted.Load(); granted < 3 {
			return fmt.Errorf("only %d tokens were asked for", granted)
		}
		return nil
	})
	r.send(r.producer(), 0, "after two renewals")
	r.expect("after two renewals")
}

func TestOAuthFailuresAreExplained(t *testing.T) {
	t.Parallel()
	server := newOAuthServer(t, time.Hour)
	for mention, spoil := range map[string]func(*Access){
		"invalid_client":           func(a *Access) { a.Password = "mistyped" },
		"refuses the OAuth token":  func(a *Access) { a.Scope = "another-audience" },
		"must begin with https://": func(a *Access) { a.TokenURL = "/token" },
		"expected name=value":      func(a *Access) { a.Extensions = "cluster" },
	} {
		access := server.access(t)
		spoil(&access)
		client, err := wire.New(access, logger(t))
		if err == nil {
			_, err = client.Partitions(t.Context(), kafkatest.Name("any"))
			client.Close()
		}
		if err == nil || !strings.Contains(err.Error(), mention) || strings.Contains(err.Error(), access.Password) {
			t.Errorf("got %v, want a mention of %q and none of the secret", err, mention)
		}
	}
}
