package scenarios

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/core/version"
	"example.com/mcptt/offnet"
	"example.com/mcptt/scenarios/internal/runner"
	"example.com/mcptt/scenarios/internal/script"
)

// A Result is the outcome of a case, by step and by test purpose.
type Result = trace.Result

// A Verdict is the outcome of a step, a test purpose or a case.
type Verdict = trace.Verdict

// The verdicts of a case. Fail outranks Inconclusive.
const (
	Pass         = trace.Pass
	Fail         = trace.Fail
	Inconclusive = trace.Inconclusive
	// NotApplicable is given, without a run, to a case that needs what device.unsupported names.
	NotApplicable = trace.NotApplicable
)

// A Bench runs cases, one at a time. The zero Bench runs them against the
// built-in UE, in virtual time, with no socket.
type Bench struct {
	// Settings describe the bench, and declare how the device is configured.
	Settings *offnet.Settings
	// Seed decides all that is random.
	Seed uint64
	// Fault names a way for the built-in UE to misbehave.
	Fault string

	// Interface is the network interface of a run in real time against a device.
	Interface string
	// SDR, in place of Interface, is the URL of a port for sidelink frames.
	SDR string
	// Discovery, beside either, is the URL of a port for group member discovery.
	Discovery string
	// SIP is where an on-network case waits for an outside client, as HOST:PORT.
	SIP string
	// GNSS, from gnss.Open, keeps the time, the feeds and a receiver across the
	// cases in real time. Without it there are no feeds and no receiver.
	GNSS *gnss.Station
	// Adapter is the shell command that drives the device. It is started anew
	// for each case. Without it, a person is prompted.
	Adapter string
	// Answers is where that person answers.
	Answers io.Reader
	// Console takes the prompts, and from another goroutine the adapter's
	// standard error. It may be nil.
	Console io.Writer
	// Countdown, if set, hears each second of a long wait, and of its end with 0.
	Countdown func(step string, left time.Duration)

	// Trace, if set, gets every event of a run.
	Trace func(offnet.Event)
	// Command is recorded in the trace as the way to repeat the run.
	Command string

	answers *adapter.Operator   // kept, since it reads ahead
	rewrite func([]byte) []byte // lets tests change what the built-in on-network client sends
}

// A network is a family of cases: what their files can name, and who plays them.
type network struct {
	catalog *peer.Catalog
	open    func(*session) error
}

var networks = map[string]network{script.OffNetwork: offNetwork}

// A session is everything that one run of one case has opened.
type session struct {
	bench    *Bench
	script   *script.Case
	declared *setting.Set // how the device is configured
	settings *setting.Set // with what the case needs
	link     *link.Link
	trace    *trace.Source
	run      *runner.Run
	peer     peer.Peer
	devices  map[string]runner.Device
	device   string // in words
	ended    bool   // the context, before the run began
}

// Run runs one case. An error means that the bench could not be set up, and
// that nothing was sent; whatever goes wrong later is in the result. Ending
// the context makes that inconclusive.
func (b *Bench) Run(ctx context.Context, c *Case) (result Result, err error) {
	s, err := b.newSession(c)
	if err != nil {
		return result, err
	}
	if err = link.UseDiscovery(link.Config{Discovery: b.Discovery}, s.settings); err != nil {
		return result, err
	}
	if gaps, reason := s.lacks(); len(gaps) > 0 {
		return s.notApplicable(reason), nil
	}
	s.script = s.script.WithPreamble(s.settings)
	s.ended = ctx.Err() != nil
	defer func() { err = errors.Join(err, s.close()) }()
	if err = networks[c.script.Network].open(s); err != nil {
		return result, err
	}
	s.trace.EmitAt(0, trace.Event{Begin: s.begin()})
	result = s.run.Play(ctx, s.peer, s.devices)
	result.Seed, result.Remarks = b.Seed, append(result.Remarks, s.link.Remarks()...)
	s.trace.Emit(trace.Event{End: &result})
	return result, nil
}

func (b *Bench) newSession(c *Case) (s *session, err error) {
	s = &session{bench: b, script: c.script, devices: map[string]runner.Device{}}
	if s.declared, err = b.declared(); err != nil {
		return nil, err
	}
	s.settings, err = settingsFor(c.script, s.declared)
	return s, err
}

// declared returns how the device is configured.
func (b *Bench) declared() (*setting.Set, error) {
	const queueing = "group.queueing"
	declared := b.Settings.Clone()
	if e, _ := declared.Get(queueing); e.Origin == setting.OriginDefault && slices.Contains(unsupportedKey.Get(declared), string(feature.Queueing)) {
		// A case that queues only where the group does can then run.
		return declared, declared.Set(queueing, "false", unsupportedKey.Name())
	}
	return declared, nil
}

// notApplicable gives the verdict of a case that is not run, in a trace of its own.
func (s *session) notApplicable(reason string) Result {
	c, b := s.script, s.bench
	result := Result{
		Case: c.Name, Title: c.Title, StepsAre: c.StepsAre, Seed: b.Seed, Purposes: []trace.Purpose{}, Steps: []trace.Step{},
		Verdict: NotApplicable, Reason: reason,
	}
	if s.device = b.outsideDevice(); b.Interface == "" && b.SDR == "" && b.SIP == "" {
		s.device = trace.BuiltInUE
	}
	if b.Trace != nil {
		b.Trace(trace.Event{Begin: s.begin()})
		b.Trace(trace.Event{End: &result})
	}
	return result
}

func settingsFor(c *script.Case, given *setting.Set) (*setting.Set, error) {
	undeclared := slices.DeleteFunc(slices.Clone(c.Prefers), func(e setting.Entry) bool {
		declared, err := given.Get(e.Key)
		return err == nil && declared.Origin != setting.OriginDefault || secure.Overrides(given, e.Key)
	})
	settings := given.Clone()
	return settings, setting.Apply(settings, slices.Concat(undeclared, c.Needs))
}

// start opens the link, and makes the run that will listen on it.
func (s *session) start(config link.Config) (err error) {
	config.GNSS = s.bench.GNSS
	if s.link, err = link.Open(config, s.settings); err != nil {
		return err
	}
	s.trace = &s.link.Trace
	if s.trace.Sink = s.bench.Trace; s.trace.On() && !s.link.Loop.IsVirtual() {
		s.trace.Sink = newTraceQueue(s.link.Loop, s.bench.Trace).record
	}
	env := &script.Env{Settings: s.settings, Remembered: map[string]string{}, Now: s.link.GNSS.Now}
	s.run = runner.New(runner.Config{Case: s.script, Env: env, Loop: s.link.Loop, GNSS: s.link.GNSS, Trace: s.trace, Countdown: s.bench.Countdown})
	s.link.GNSS.Watch(s.run.Remark, s.run.Lost)
	return nil
}

func (s *session) begin() *trace.Begin {
	c := s.script
	begin := &trace.Begin{
		Format: trace.Format, Version: version.String(), Command: s.bench.Command,
		Case: c.Name, Title: c.Title, Source: c.Source, StepsAre: c.StepsAre,
		Device: s.device, Seed: s.bench.Seed,
	}
	if s.link != nil {
		begin.Bearer, begin.Virtual, begin.TimeSource = s.link.Name, s.link.Loop.IsVirtual(), s.link.GNSS.Source()
	}
	for _, e := range s.settings.All() {
		begin.Settings = append(begin.Settings, trace.Setting{Key: e.Key, Value: e.Value, Origin: e.Origin})
	}
	return begin
}

func (s *session) close() (err error) {
	for _, d := range s.devices {
		err = errors.Join(err, d.Close())
	}
	if s.link != nil {
		err = errors.Join(err, s.link.Close())
	}
	return err
}
