package scenarios

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
)

func TestSlowSIPpAsTheClient(t *testing.T) {
	t.Parallel()
	testenv.Need(t, "sipp", "sh")
	for name, c := range map[string]struct{ name, file, old, new, want string }{
		"answers":         {"6.1.2.8", "", "", "", "pass"},
		"is refused":      {"6.1.2.4", "", "", "", "pass"},
		"wrong refresher": {"6.1.2.8", "answer.xml", "refresher=uas", "refresher=uac", "fail step 2: 200 OK: refresher: wanted uas, seen uac"},
		"no ICSI":         {"6.1.2.8", "answer.xml", "icsi.mcptt", "icsi.mmtel", "fail step 2: 200 OK: feature-tags"},
		"not shown":       {"6.1.2.8", "answer.xml", "emergency-ind", "broadcast-ind", "fail step 3: status: call_type: wanted emergency, seen basic"},
		"wrong type":      {"6.1.2.4", "join.xml", ">chat<", ">prearranged<", "fail step 2: INVITE: session-type: wanted chat, seen prearranged"},
		"one group":       {"6.1.2.4", "join.xml", "[group]", "sip:group-a@mc.offnet.test", "fail step 6: INVITE: mcptt-request-uri"},
		"broken XML":      {"6.1.2.4", "join.xml", "</mcptt-Params>", "", "fail step 2: INVITE: malformed: wanted absent, seen mcptt-info: XML syntax error"},
	} {
		for _, transport := range []string{"udp", "tcp"} {
			t.Run(name+" "+transport, func(t *testing.T) {
				testenv.OnLoopback(t, func(t *testing.T) {
					dir := t.TempDir()
					if err := os.CopyFS(dir, os.DirFS("../examples/sipp")); err != nil {
						t.Fatal(err)
					}
					if c.file != "" {
						path := filepath.Join(dir, c.file)
						scenario, err := os.ReadFile(path)
						if err != nil || !strings.Contains(string(scenario), c.old) {
							t.Fatalf("%s has no %q: %v", c.file, c.old, err)
						}
						if err := os.WriteFile(path, []byte(strings.ReplaceAll(string(scenario), c.old, c.new)), 0o600); err != nil {
							t.Fatal(err)
						}
					}
					const server = "127.0.0.1:25070"
					b := &Bench{SIP: server, Settings: settings(t, "ss.start-up-time=50ms"), Adapter: "sh '" + dir + "/adapter.sh' " + server + " " + transport}
					r := run(t, b, load(t, c.name))
					if !strings.HasPrefix(string(r.Verdict)+" "+r.Reason, c.want) || r.Verdict == Pass && r.Remarks != nil {
						t.Errorf("\n got %s %s %q\nwant %s", r.Verdict, r.Reason, r.Remarks, c.want)
					}
				})
			})
		}
	}
}
