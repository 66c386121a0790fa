package replication

import (
	"errors"

	"github.com/backhaul/backhaul/store"
)

const importBytes = 4 << 20

// importBatch gathers segments that follow each other. A leader writes one for each acknowledged
// request, and syncing the disk for each of them would make a new standby take hours.
type importBatch struct {
	segments [][]byte
	size     int
	through  store.Position
}

func (b *importBatch) isContinuedBy(segment entry) bool {
	return len(b.segments) > 0 && segment.after == b.through
}

func (c *copier) importSoon(segment entry) error {
	c.batch = importBatch{append(c.batch.segments, segment.value), c.batch.size + len(segment.value), segment.through}
	if c.batch.size < importBytes {
		return nil
	}
	return c.flush()
}

func (c *copier) flush() error {
	segments := c.batch.segments
	if len(segments) == 0 {
		return nil
	}
	c.batch = importBatch{}
	if err := c.importSegment(store.JoinSegments(segments...)); err != nil {
		return err
	}
	c.advanceIfHeld()
	return nil
}

func (c *copier) importSegment(segment []byte) error {
	return c.change(func() error {
		err := c.journal.Import(segment)
		if errors.Is(err, store.ErrDiverged) {
			return errors.New("the store's daemon wrote to it while it was giving up the lead")
		}
		return err
	})
}
