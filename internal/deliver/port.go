package deliver

const portSuffix = ".port"

// PortState is what earlier jobs have learnt of a PcOS printer's port, or left in the printer.
type PortState struct {
	// Answers means that silence is a printer switched off, not a one-way cable.
	Answers bool `json:"answers,omitempty"`
	// Silent means that the port has been probed at length and has never answered.
	Silent bool `json:"silent,omitempty"`
	// MidJob means that the last job may have left a command unfinished.
	MidJob bool `json:"midJob,omitempty"`
	// Form means that a form in the printer, or a wait for one, is that job's.
	Form bool `json:"form,omitempty"`
	// Unfed means that a reset may have dropped the feed after a line on the roll.
	Unfed bool `json:"unfed,omitempty"`
}

type storedPort struct {
	// Instance tells apart the pseudo-terminals that bear one name in turn.
	Instance int64 `json:"instance,omitempty"`
	// Turn tells the newest of the files under a device's several names.
	Turn int64 `json:"turn,omitempty"`
	PortState
}

// Queue is what a job's queue knows of its printer.
type Queue struct {
	Name, DeviceURI string
	// Answers is set if the printer answered when the queue was made.
	Answers bool
}

// PortRecord carries a PortState from job to job. The state belongs to the
// device, so queues share it. That the printer answers is also kept for the
// queue, so that no change of its device URI makes silence pass for success.
type PortRecord struct {
	store Store
	lease *Lease
	queue Queue

	instance, turn int64
	queueAnswers   bool // as stored
}

// Load returns the state of the port that is now open, given its Traits.Instance.
func (p *PortRecord) Load(instance int64) PortState {
	p.instance = instance
	firstRelease := p.read(fileName(p.queue.Name+" "+p.queue.DeviceURI, portSuffix))
	newest := firstRelease
	for _, name := range p.lease.allNames() {
		if stored := p.read(deviceFile(name)); stored.Turn > newest.Turn {
			newest = stored
		}
	}
	state := newest.PortState
	p.turn = newest.Turn
	ofQueue := readNote[PortState](p.store, p.queueFile())
	p.queueAnswers = ofQueue.Answers
	if state.Answers || firstRelease.Answers || ofQueue.Answers || p.queue.Answers {
		state.Answers, state.Silent = true, false
		p.noteAnswer()
	}
	return state
}

func (p *PortRecord) read(name string) storedPort {
	if stored := readNote[storedPort](p.store, name); stored.Instance == p.instance {
		return stored
	}
	return storedPort{}
}

// Save stores the state of the port that was last loaded.
func (p *PortRecord) Save(state PortState) {
	p.turn++
	for _, name := range p.lease.allNames() {
		writeNote(p.store, deviceFile(name), storedPort{p.instance, p.turn, state}, MayBeLost)
	}
	if state.Answers {
		p.noteAnswer()
	}
}

func (p *PortRecord) noteAnswer() {
	if !p.queueAnswers {
		p.queueAnswers = true
		writeNote(p.store, p.queueFile(), PortState{Answers: true}, Durable)
	}
}

// No queue's name holds a slash, so these keys are never those of the first release.
func deviceFile(name string) string     { return fileName("device/"+name, portSuffix) }
func (p *PortRecord) queueFile() string { return fileName("queue/"+p.queue.Name, portSuffix) }
