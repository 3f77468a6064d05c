package onnet_test

import (
	"net"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/offnet"
	"example.com/mcptt/onnet"
)

func TestClientNeedsOnlyALoopAndAServer(t *testing.T) {
	server, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	l, err := offnet.NewRealLoop()
	if err != nil {
		t.Fatal(err)
	}
	client, err := onnet.NewClient(onnet.ClientConfig{Loop: l, Server: server.LocalAddr().String()})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _, _ = client.Close(), l.Close(), server.Close() }()
	if err := client.Do(offnet.Command{Do: "start-call"}); err == nil {
		t.Error("a call before the registration is accepted")
	}
	if err := client.Do(offnet.Command{Do: "register"}); err != nil {
		t.Fatal(err)
	}
	b := make([]byte, 2000)
	_ = server.SetDeadline(time.Now().Add(10 * time.Second))
	if n, _, err := server.ReadFrom(b); err != nil || !strings.HasPrefix(string(b[:n]), "REGISTER sip:offnet.test SIP/2.0\r\n") {
		t.Errorf("%q, %v", b[:n], err)
	}
	for _, bad := range []onnet.ClientConfig{{Loop: offnet.NewVirtualLoop(), Server: "127.0.0.1:5060"}, {Loop: l, Server: "127.0.0.1"}, {Loop: l, Server: ":5060"}} {
		if _, err := onnet.NewClient(bad); err == nil {
			t.Errorf("%+v is accepted", bad)
		}
	}
}
