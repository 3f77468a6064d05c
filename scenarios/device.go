package scenarios

import (
	"errors"
	"io"
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/scenarios/internal/runner"
)

// Reports read these from the trace.
var (
	freeText = setting.Type[string]{Format: setting.Text.Format, Parse: func(s string) (string, error) {
		if s == "" {
			return "", nil
		}
		return setting.Text.Parse(s)
	}}

	_ = setting.Define("device.name", "", freeText, "name of the device under test, for every report")
	_ = setting.Define("device.firmware", "", freeText, "its firmware version")
	_ = setting.Define("device.operator", "", freeText, "who runs the tests")
	_ = setting.Define("device.note", "", freeText, "a note for every report")
)

// addBuiltIn adds a UE that runs on the bench's own loop.
func (s *session) addBuiltIn(party string, ue adapter.Handler) {
	s.devices[party] = runner.Device{Device: adapter.Local{Loop: s.link.Loop, UE: ue}}
	if party != peer.UE {
		return
	}
	s.device = trace.BuiltInUE
	if variants := fault.VariantsKey.Get(s.settings); variants != nil {
		s.device += " in the variant " + strings.Join(variants, ", ")
	}
	if s.bench.Fault != "" {
		s.device += " with fault " + s.bench.Fault
	}
}

// addOutside adds the device under test, behind its adapter or a person.
func (s *session) addOutside() error {
	b := s.bench
	if b.Fault != "" {
		return errors.New("a fault is for the built-in UE; in real time, give it to the device: offnet ue --fault " + b.Fault)
	}
	console := b.Console
	if console == nil {
		console = io.Discard
	}
	var d runner.Device
	d.Configure, d.Restore = s.changes()
	switch {
	case s.ended: // an adapter can take seconds to start and to stop, for each case that is left
		d.Device, d.Kind, s.device = unusedDevice{}, runner.Program, "device left untouched"
	case b.Adapter != "":
		process, err := adapter.Start(s.link.Loop, b.Adapter, console, adapter.Listener{
			Notice: func(n trace.Notice) { s.trace.As(peer.UE).Emit(trace.Event{Notice: &n}) },
			Stray:  s.strayLogger(),
			Lost:   s.run.Lost,
		})
		if err != nil {
			return err
		}
		d.Device, d.Kind, s.device = process, runner.Program, b.outsideDevice()
	case b.Answers != nil:
		if b.answers == nil {
			b.answers = adapter.NewOperator(b.Answers, console)
		}
		d.Device = b.answers.Person(s.link.Loop, s.run.Lost)
		d.Kind, d.Attended, s.device = runner.Person, b.answers.Attended, b.outsideDevice()
	default:
		return errors.New("a run against a device needs an adapter, or a person's answers")
	}
	s.devices[peer.UE] = d
	return nil
}

func (b *Bench) outsideDevice() string {
	if b.Adapter != "" {
		return "adapter " + setting.Redact(b.Adapter)
	}
	return trace.ByHand
}

// unusedDevice is the device of a case that was interrupted before it began.
type unusedDevice struct{}

func (unusedDevice) Do(adapter.Request, func(adapter.Reply)) {}
func (unusedDevice) Close() error                            { return nil }

// changes returns the settings in which the case differs from what the user
// declared of the device: the case's values, and the declared ones.
func (s *session) changes() (needed, declared map[string]string) {
	needed, declared = map[string]string{}, map[string]string{}
	for _, e := range slices.Concat(s.script.Prefers, s.script.Needs) {
		now, _ := s.settings.Get(e.Key) // loading has checked the key
		before, _ := s.declared.Get(e.Key)
		if now.Reveal() != before.Reveal() && !isBenchSetting(e.Key) {
			needed[e.Key], declared[e.Key] = now.Reveal(), before.Reveal()
		}
	}
	return needed, declared
}

func isBenchSetting(key string) bool {
	section, _, _ := strings.Cut(key, ".")
	return slices.Contains([]string{"bench", "channel", "device", "discovery", "gnss", "sdr", "sidelink", "sim", "ss"}, section)
}

func (s *session) strayLogger() func(string) {
	const most = 100
	count := 0
	return func(line string) {
		if count++; count == 1 {
			s.run.Remark("the adapter wrote a line that is no reply or event: " + text.Printable(line[:min(len(line), 200)]))
		} else if count <= most {
			s.trace.Logf("adapter: %.200s", line)
		}
	}
}
