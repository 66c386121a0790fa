package replication

// A store is either its own daemon's work or a copy of the leader's. These methods change it from one to the other.

// change marks the store as a copy before the first change, so that a crash cannot hide that.
func (c *copier) change(change func() error) error {
	return c.exclusively(func() error {
		if !c.Copying {
			if err := c.startCopying(); err != nil {
				return err
			}
		}
		return change()
	})
}

// startCopying leaves the publishing of outputs to the leader.
func (c *copier) startCopying() error {
	c.Copying = true
	err := c.save()
	c.Copying = err == nil
	if err != nil {
		return err
	}
	return c.dropOutputs()
}

func (c *copier) dropOutputs() error {
	tip, err := c.journal.Tip()
	if err != nil {
		return err
	}
	tip.Outbox = withEvents(tip.Outbox, nil)
	return c.journal.SetTip(tip)
}

// stopCopying gives the store the last leader's offsets and outbox, so that its daemon can go on from there.
func (c *copier) stopCopying() error {
	if !c.Copying {
		return nil
	}
	tip, err := c.journal.Tip()
	if err != nil {
		return err
	}
	tip.Offsets, tip.Outbox = c.topic.Offsets, withEvents(tip.Outbox, nil)
	if c.holds(c.topic.OutboxAt) {
		tip.Outbox = append(tip.Outbox, c.topic.Outbox...)
	}
	if err := c.journal.SetTip(tip); err != nil {
		return err
	}
	c.Copying = false
	err = c.save()
	c.Copying = err != nil
	return err
}

// takeOver ends a copy at the last confirmed record, and makes the store its own daemon's again.
func (c *copier) takeOver() error {
	if !c.Copying {
		return nil
	}
	if err := c.discardAfter(c.topic.Head); err != nil {
		return err
	}
	return c.stopCopying()
}
