package kafka

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/internal/kafkatest"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

var rightsRow = regexp.MustCompile("(?m)^\\| (Daemon|Worker) \\| (Topic|Group) \\| `backhaul(.*?)` \\|(.*?)\\|(.*?)\\|$")

// grantManualsRights puts a prefix in place of "backhaul".
func grantManualsRights(t *testing.T, prefix string, optional bool) {
	admin, manual := cluster.Admin(t), must.Get(os.ReadFile(testkit.InRepository("docs", "kafka.md")))
	for _, row := range rightsRow.FindAllStringSubmatch(string(manual), -1) {
		who, resource, name, listed := row[1], row[2], prefix+row[3], row[4]
		if optional {
			listed += row[5]
		}
		var operations []kadm.ACLOperation
		for word := range strings.FieldsSeq(strings.ReplaceAll(listed, ",", " ")) {
			operations = append(operations, must.Get(kmsg.ParseACLOperation(word)))
		}
		acl := kadm.NewACLs().Allow("User:" + who).AllowHosts().Operations(operations...).ResourcePatternType(kadm.ACLPatternLiteral)
		if resource == "Topic" {
			acl.Topics(name)
		} else {
			acl.Groups(name)
		}
		for _, result := range must.Get(admin.CreateACLs(t.Context(), acl)) {
			check(t, result.Err)
		}
	}
}

func loggedInAs(t *testing.T, user string) Access {
	return Access{Brokers: listeners["SASL"], CAFile: filepath.Join(cluster.Apache(t).Dir, "ca.pem"), Mechanism: "plain", Username: user, Password: password}
}

func TestTheRightsInTheManualAreEnough(t *testing.T) {
	t.Parallel()
	for _, optional := range []bool{false, true} {
		t.Run(fmt.Sprint("optional rights: ", optional), func(t *testing.T) {
			t.Parallel()
			name := kafkatest.Name("acl")
			r := &rig{t: t, store: newStore(t), settings: Settings{
				Access: loggedInAs(t, "Daemon"), Topics: []string{name + ".events"}, PlansTopic: name + ".plans", JournalTopic: name + ".journal",
				TasksTopic: name + ".tasks", AnswersTopic: name + ".answers", Group: name, CreateTopics: true, RemoteWorkers: 1,
			}}
			grantManualsRights(t, name, optional)
			for _, topic := range r.settings.topicNames() {
				if !optional {
					cluster.CreateTopic(t, topic, 1)
				}
			}
			r.start()
			r.useEveryRight()
			_, configErr := r.client.Configs(t.Context(), r.settings.JournalTopic)
			_, _, readErr := r.client.Fetch(t.Context(), r.settings.PlansTopic, 0, 0, 0)
			for _, err := range []error{configErr, readErr} {
				if optional && err != nil || !optional && !errors.Is(err, wire.ErrForbidden) {
					t.Errorf("using an optional right gave %v", err)
				}
			}
		})
	}
}

func (r *rig) useEveryRight() {
	t := r.t
	r.queue(daemon.TopicEvents, "forwarded")
	r.queue(daemon.TopicPlans, "plan")
	eventually(t, func() error {
		if err := r.relayOnce(10); err != nil || must.Get(r.store.OutboxLen()) == 0 {
			return err
		}
		return errors.New("the outbox is not empty")
	})
	r.expect("forwarded")
	r.published("plan")
	eventually(t, func() error {
		return r.client.ShowProgress(t.Context(), r.settings.Group, []wire.Cursor{{Topic: r.input()}})
	})
	rebuilt := newStore(t)
	check(t, Rebuild(t.Context(), r.settings, rebuilt, logger(t)))
	if head := tipOf(t, rebuilt).Head; head.Seq < 2 {
		t.Errorf("the journal topic ends at record %d", head.Seq)
	}

	asWorker := r.settings
	asWorker.Access = loggedInAs(t, "Worker")
	echo := func(_ context.Context, task []byte) ([]byte, error) { return task, nil }
	background(t, func(ctx context.Context) error { return Work(ctx, asWorker, 1, echo, logger(t)) })
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	eventually(t, func() error { _, err := r.Remote().Search(ctx, []byte("task")); return err })
}
