package campaign

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
)

var errKilled = errors.New("the backend has been killed")

// locks stands for the kernel's table of them.
type locks struct {
	mu      sync.Mutex
	holders map[string]*backend
}

// backend is one process: the store, the connection and the reporter of one
// run. Once it is killed, nothing that the run still does has any effect.
type backend struct {
	*delivertest.Store
	room    *room
	job     *job
	printer Printer
	stop    context.CancelFunc
	// beforeWrite is told of each write to the store, counted from 1.
	beforeWrite func(n int)

	mu     sync.Mutex
	killed bool
	writes int
	conn   deliver.Conn
}

func (b *backend) alive() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return !b.killed
}

// kill does as the kernel would: it closes the connection and frees the locks.
func (b *backend) kill() {
	b.mu.Lock()
	conn := b.conn
	b.killed, b.conn = true, nil
	b.mu.Unlock()
	if conn != nil {
		_ = conn.Close()
	}
	b.stop()
	b.unlock(func(string) bool { return true })
}

func (b *backend) unlock(which func(name string) bool) {
	table := &b.room.locks
	table.mu.Lock()
	defer table.mu.Unlock()
	for name, holder := range table.holders {
		if holder == b && which(name) {
			delete(table.holders, name)
		}
	}
}

func (b *backend) TryLock(name string) (func(), error) {
	table := &b.room.locks
	table.mu.Lock()
	defer table.mu.Unlock()
	if table.holders[name] != nil || !b.alive() {
		return nil, deliver.ErrLocked
	}
	table.holders[name] = b
	return func() { b.unlock(func(held string) bool { return held == name }) }, nil
}

func (b *backend) Write(name string, data []byte, durability deliver.Durability) error {
	b.mu.Lock()
	b.writes++
	n := b.writes
	b.mu.Unlock()
	if b.beforeWrite(n); !b.alive() {
		return nil
	}
	return b.Store.Write(name, data, durability)
}

func (b *backend) dial(ctx context.Context) (deliver.Conn, error) {
	if !b.alive() {
		return nil, errKilled
	}
	conn, err := b.printer.Dial(ctx)
	if err != nil {
		return nil, err
	}
	b.mu.Lock()
	b.conn = conn
	b.mu.Unlock()
	if !b.alive() {
		_ = conn.Close()
		return nil, errKilled
	}
	return conn, nil
}

// tell passes a report on, while there is a process to make it.
func (b *backend) tell(text string, report func()) {
	if b.alive() {
		b.room.note("%s: %s", b.job.name, text)
		report()
	}
}

func (b *backend) Conditions(now ...deliver.Condition) {
	if b.alive() {
		b.job.heard.Conditions(now...)
	}
}

func (b *backend) Identified(id string) { b.job.heard.Identified(id) }
func (b *backend) Info(text string)     { b.tell(text, func() { b.job.heard.Info(text) }) }
func (b *backend) Warn(text string)     { b.tell(text, func() { b.job.heard.Warn(text) }) }
func (b *backend) Debug(text string)    { b.tell(text, func() { b.job.heard.Debug(text) }) }

func (b *backend) Printed(total int) {
	b.tell(fmt.Sprint("printed ", total), func() {
		b.job.heard.Printed(total)
		b.room.checkReported(b.job, total)
	})
}
