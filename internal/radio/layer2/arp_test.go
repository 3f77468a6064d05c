package layer2

import "testing"

func FuzzARP(f *testing.F) {
	f.Add(ARPAnnouncement(1, ping.Src.Addr()))
	f.Add(hex("0006 0800 03 04 0001 0a0b0c a9fe0001 000000 a9fe0002"))
	f.Fuzz(func(t *testing.T, b []byte) {
		p, ok := ParseARP(b)
		if !ok {
			return
		}
		if reply, ok := ParseARP(p.Reply(7)); !ok || reply.IsRequest() || !reply.IsFrom(7) || reply.Sender != p.Target || reply.Target != p.Sender {
			t.Fatalf("%+v is answered with %+v", p, reply)
		}
	})
}
