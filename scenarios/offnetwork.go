package scenarios

import (
	"errors"
	"fmt"
	"slices"

	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/offnet"
	"example.com/mcptt/scenarios/internal/ssue"
)

var offNetwork = network{ssue.Catalog, (*session).openOffNetwork}

func (s *session) openOffNetwork() error {
	b := s.bench
	config := link.Config{Interface: b.Interface, SDR: b.SDR, Discovery: b.Discovery, Seed: b.Seed}
	if config.IsVirtual() && b.Adapter != "" {
		return errors.New("an adapter drives a device in real time, which needs an interface: add --iface NAME or --sdr URL")
	}
	if config.IsVirtual() && b.SIP != "" {
		// The built-in UE's verdict would be taken for the device's.
		return fmt.Errorf("case %s is off-network: add --iface NAME or --sdr URL to reach the device", s.script.Name)
	}
	if err := s.settleUE(config.IsVirtual(), s.script.Needs); err != nil {
		return err
	}
	if config.IsVirtual() {
		if err := secure.SuitVirtualClock(s.settings); err != nil {
			return err
		}
	}
	if err := s.start(config); err != nil {
		return err
	}
	if config.IsVirtual() {
		if _, err := s.addOffNetworkUE(peer.UE, b.Fault, s.settings); err != nil {
			return err
		}
	}
	parties, err := s.addParties()
	if err != nil {
		return err
	}
	s.peer, err = ssue.New(ssue.Config{
		Link: s.link, Settings: s.settings, Seed: b.Seed, Trace: s.trace,
		Listener: s.run, Tolerance: s.run.Tolerance(), Parties: parties,
	})
	if err != nil || config.IsVirtual() {
		return err
	}
	return s.addOutside()
}

// settleUE checks what the settings say of the UE, and adds what is known of the built-in one.
func (s *session) settleUE(builtIn bool, needs []setting.Entry) error {
	needed := slices.ContainsFunc(needs, func(e setting.Entry) bool { return e.Key == profile.OffNetwork.Name() })
	switch {
	case !profile.OffNetwork.Get(s.settings) && !needed:
		return fmt.Errorf("%s is false, so the UE takes part in no off-network call (TS 24.379 4.11)", profile.OffNetwork.Name())
	case !builtIn && fault.VariantsKey.Get(s.settings) != nil:
		return errors.New("a variant is for the built-in UE; in real time, give it to the device: offnet ue --variant NAME")
	case builtIn && fault.VariantsKey.Get(s.settings) == nil:
		if e, _ := s.settings.Get(profile.Release.Name()); e.Origin == setting.OriginDefault {
			return s.settings.Set(e.Key, "18", "built-in UE")
		}
	}
	return nil
}

func (s *session) addParties() (parties []ssue.Party, err error) {
	owners := map[string]string{profile.UEID.Get(s.settings): "the UE", profile.SSID.Get(s.settings): "SS-UE1"}
	for _, p := range s.script.Parties {
		settings := s.settings.Clone()
		// The device's own address is not theirs.
		err := errors.Join(settings.Set(profile.UEAddress.Name(), "auto", setting.OriginDefault), settings.Set(fault.VariantsKey.Name(), "", setting.OriginDefault), setting.Apply(settings, p.Settings))
		if err != nil {
			return nil, err
		}
		id := profile.UEID.Get(settings)
		if owner, taken := owners[id]; taken {
			return nil, fmt.Errorf("%s and party %s are both %s; give each party its own %s", owner, p.Name, id, profile.UEID.Name())
		}
		owners[id] = "party " + p.Name
		party, err := s.addOffNetworkUE(p.Name, "", settings)
		if err != nil {
			return nil, err
		}
		parties = append(parties, party)
	}
	return parties, nil
}

func (s *session) addOffNetworkUE(name, faultName string, settings *setting.Set) (ssue.Party, error) {
	bearer, err := s.link.Attach(profile.UEAddress.Get(settings))
	if err != nil {
		return ssue.Party{}, err
	}
	config := offnet.Config{
		Loop: s.link.Loop, Bearer: bearer, GNSS: s.link.GNSS, Settings: settings, Seed: s.bench.Seed, Name: name, Trace: s.trace.Sink,
	}
	if name == peer.UE {
		config.Discovery = s.link.Discovery()
	}
	ue, err := fault.NewUE(faultName, config)
	if err != nil {
		return ssue.Party{}, err
	}
	s.addBuiltIn(name, ue)
	return ssue.Party{Name: name, UserID: profile.UEID.Get(settings), Source: bearer.Source()}, nil
}
