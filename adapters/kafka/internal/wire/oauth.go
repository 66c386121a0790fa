package wire

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/segmentio/kafka-go/sasl"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
)

const (
	// assumedLifetime is for a token whose server does not say when it expires.
	assumedLifetime = 5 * time.Minute
	// tokenPause keeps a wrong secret or a refused token from flooding the OAuth server.
	tokenPause = 2 * time.Second
)

var extensionPattern = regexp.MustCompile(`^[A-Za-z]+=[ -~]+$`)

// oauth is SASL OAUTHBEARER (RFC 7628), with tokens from the client credentials grant (RFC 6749).
type oauth struct {
	grant      clientcredentials.Config
	client     *http.Client
	extensions string

	mutex sync.Mutex
	token *oauth2.Token
	// failure is that of the last request for a token, which was made at asked.
	failure        error
	asked, renewAt time.Time
}

func newOAuth(access Access) (sasl.Mechanism, error) {
	address, err := url.Parse(access.TokenURL)
	if err != nil || address.Scheme != "https" && (address.Scheme != "http" || !isLoopback(address.Hostname())) {
		return nil, errors.New("token_url must begin with https://, since the client's secret is sent there")
	}
	o := &oauth{grant: clientcredentials.Config{
		ClientID: access.Username, ClientSecret: access.Password, TokenURL: access.TokenURL, Scopes: strings.Fields(access.Scope),
	}}
	for extension := range strings.FieldsFuncSeq(access.Extensions, func(r rune) bool { return r == ',' }) {
		extension = strings.TrimSpace(extension)
		if !extensionPattern.MatchString(extension) || strings.HasPrefix(extension, "auth=") {
			return nil, fmt.Errorf("extensions: expected name=value, with a name made of letters, found %q", extension)
		}
		o.extensions += extension + "\x01"
	}
	o.client, err = access.HTTPClient()
	return o, err
}

func isLoopback(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }

func (*oauth) Name() string { return "OAUTHBEARER" }

func (o *oauth) Start(ctx context.Context) (sasl.StateMachine, []byte, error) {
	token, err := o.currentToken(ctx)
	if err != nil {
		return nil, nil, fmt.Errorf("get an OAuth token: %w", err)
	}
	return o, []byte("n,,\x01auth=Bearer " + token + "\x01" + o.extensions + "\x01"), nil
}

// Next reads the broker's answer, which is empty if it accepts the token.
func (o *oauth) Next(_ context.Context, challenge []byte) (done bool, response []byte, err error) {
	if len(challenge) == 0 {
		return true, nil, nil
	}
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.renewAt = time.Time{}
	return false, nil, fmt.Errorf("the broker refuses the OAuth token: %.200s", challenge)
}

// currentToken renews a token halfway through its life, and goes on with the old one while that fails.
func (o *oauth) currentToken(ctx context.Context) (string, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if time.Now().After(o.renewAt) && time.Since(o.asked) > tokenPause {
		o.renew(ctx)
	}
	if o.failure != nil && (o.token == nil || time.Now().After(o.token.Expiry)) {
		return "", o.failure
	}
	return o.token.AccessToken, nil
}

func (o *oauth) renew(ctx context.Context) {
	// Other connections share the outcome, so this one's cancellation must not decide it.
	token, err := o.grant.Token(context.WithValue(context.WithoutCancel(ctx), oauth2.HTTPClient, o.client))
	o.failure, o.asked = err, time.Now()
	if err != nil {
		return
	}
	if token.Expiry.IsZero() {
		token.Expiry = o.asked.Add(assumedLifetime)
	}
	o.token, o.renewAt = token, o.asked.Add(token.Expiry.Sub(o.asked)/2)
}
