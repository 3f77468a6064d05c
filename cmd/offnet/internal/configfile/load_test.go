package configfile

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"example.com/mcptt/internal/core/setting"
)

var examples = []string{"ue-initial.xml", "group.xml", "service.xml", "user-profile.xml", "bench.yaml", "ue-configuration.xml"}

func example(t testing.TB, name string) string {
	data, err := os.ReadFile(filepath.Join("../../../../examples/config", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// load reads files named a, b, c..., and returns what they set as "value @file:line".
func load(t *testing.T, contents ...string) (given map[string]string, warnings string, err error) {
	dir := t.TempDir() + string(filepath.Separator)
	var paths []string
	for i, content := range contents {
		paths = append(paths, dir+string(rune('a'+i)))
		if err := os.WriteFile(paths[i], []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var s setting.Set
	lines, err := LoadAll(&s, paths)
	given = map[string]string{}
	for _, e := range s.All() {
		if e.Origin != setting.OriginDefault {
			given[e.Key] = e.Value + " @" + strings.TrimPrefix(e.Origin, dir)
		}
	}
	return given, strings.ReplaceAll(strings.Join(lines, "\n"), dir, ""), err
}

func TestExamples(t *testing.T) {
	var contents []string
	for _, name := range examples {
		contents = append(contents, example(t, name))
	}
	given, warnings, err := load(t, contents...)
	if err != nil || warnings != `a:19: <TFP5> is not used: the procedures take it from c:6
a:29: <T230> is not used: the procedures take it from b:21
a:5: not used, because the procedures calculate them: TFG2, TFG13, TFG14` {
		t.Fatal(warnings, err)
	}
	for key, want := range map[string]string{
		"timers.TFG1": "150ms @a:6", "timers.TFG5": "2s @a:10", "timers.T201": "100ms @a:25", "timers.TFE1": "12s @a:31", "counters.C205": "3 @a:43",
		"group.id": "sip:rescue@example.org @b:3", "group.address": "239.255.7.1 @b:17", "group.max-duration": "630s @b:22", "timers.T230": "20s @b:21",
		"group.emergency-cancel": "3600s @b:19", "group.imminent-peril-cancel": "1800s @b:20", "group.layer2-id": "0x0A0B0C @b:27",
		"group.user-priorities": "sip:anna@example.org=3,sip:ben@example.org=2 @b:4", "group.allow-alert": "true @b:13",
		"timers.TFP8": "45s @c:5", "timers.TFP5": "120s @c:6", "group.priority-levels": "8 @c:7", "timers.T206": "50s @c:9", "timers.T207": "10s @c:10",
		"ue.id": "sip:anna@example.org @d:4", "ue.organization": "Bergrettung Süd @d:5", "ue.allow-emergency-change": "true @d:49",
		"timers.T204": "80ms @e:8", "ue.private-hang-time": "15s @c:6", "ue.max-private-calls": "3 @f:4", "ue.max-group-calls": "2 @f:6",
	} {
		if given[key] != want {
			t.Errorf("%s is %q, want %q", key, given[key], want)
		}
	}
	// 25 timers and 9 counters, 19 more of the group, 9 of the service, 19 of the user, 3 of the bench and 2 of the UE.
	if len(given) != 86 {
		t.Errorf("%d settings: %v", len(given), given)
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encode := func(e encoding.Encoding, declared string) func(string) string {
		return func(s string) string {
			s, _ = e.NewEncoder().String(strings.Replace(s, "UTF-8", declared, 1))
			return s
		}
	}
	for name, save := range map[string]func(string) string{
		"byte-order mark":    encode(unicode.UTF8BOM, "utf-8"),
		"UTF-16":             encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"),
		"UTF-16, undeclared": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-8"),
		"UTF-16 in name":     encode(unicode.UTF8, "UTF-16"),
		"Latin-1":            encode(charmap.ISO8859_1, "ISO-8859-1"),
		"CRLF":               strings.NewReplacer("\n", "\r\n").Replace,
		"letter case":        strings.NewReplacer("TFG", "tfg", "Timers>", "TIMERS>", "T204", "t204", ">PT", ">pt", ">true<", ">True<").Replace,
		"other prefixes":     strings.NewReplacer("gi:", "x:", ":gi", ":x").Replace,
		"no-break spaces":    strings.NewReplacer(": ", ":\u00a0", "\n  T", "\n\u00a0\u00a0T").Replace,
		"spaces":             strings.NewReplacer("80ms", "80 ms", ">150<", "> 150 <", ">8<", "><![CDATA[8]]><").Replace,
	} {
		for _, file := range examples {
			want, _, _ := load(t, example(t, file))
			if got, _, err := load(t, save(example(t, file))); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s, %s: %v, %v", file, name, got, err)
			}
		}
	}
}

func withTimers(s string) string {
	return "<mcptt-UE-initial-configuration><off-network>\n<Timers>" + s + "</Timers></off-network></mcptt-UE-initial-configuration>"
}

func group(s string) string {
	return "<group><list-service uri='sip:g@x'>\n" + s + "</list-service></group>"
}

func maxDuration(s string) string {
	return group("<off-network-maximum-duration>" + s + "</off-network-maximum-duration>")
}

func TestValues(t *testing.T) {
	for content, want := range map[string]string{
		withTimers("<TFG5>150 ms</TFG5>"): "map[timers.TFG5:150ms @a:2]",
		withTimers("<T204>0.08</T204>"):   "map[timers.T204:80ms @a:2]",
		withTimers("<T201>PT0.1S</T201>"): "map[timers.T201:100ms @a:2]",
		withTimers("<v:TFG1 xmlns:v='urn:vendor'>9</v:TFG1><anyExt><TFG3>9</TFG3></anyExt>"): "map[]",
		strings.ReplaceAll(withTimers("<TFG1>9</TFG1>"), "off-", "on-"):                      "map[]",
	} {
		if given, _, err := load(t, content); err != nil || fmt.Sprint(given) != want {
			t.Errorf("%s: %v, %v", content, given, err)
		}
	}
}

func TestWarnings(t *testing.T) {
	profile := example(t, "user-profile.xml")
	for want, contents := range map[string][]string{
		"a:2: <protect-media> is true, but no group key is given":                  {group("<protect-media>1</protect-media>")},
		"a:1: <protect-media> is left out, which means true, but no group key":     {group("")},
		"<protect-floor-control-signalling> is left out, which means true, but no": {group("<protect-media>false</protect-media>")},
		`a:2: the multicast address "0.0.0.0" is a placeholder`:                    {group("<off-network-IP-multicast-address>0.0.0.0</off-network-IP-multicast-address>")},
		`prefers the codec "EVS"`:                                             {group("<preferred-voice-encodings><encoding name='EVS'/></preferred-voice-encodings>")},
		"b:3: this group takes the place of sip:g@x":                          {group(""), example(t, "group.xml")},
		"a:2: <TFG5> is not used: timers.TFG5 is already 1s, from a:2":        {withTimers("<TFG5>1</TFG5><TFG5>2</TFG5>")},
		"a: the file holds no setting":                                        {""},
		"a:2: <TGF5> is not known":                                            {withTimers("<TGF5>1</TGF5>")},
		"a:2: <TFG7> is not known":                                            {withTimers("<TFG7>1</TFG7>")},
		"a:1: this service configuration holds no off-network setting":        {"<service-configuration-info/>"},
		"a:8: <transmit-time> is not used":                                    {strings.Replace(example(t, "service.xml"), "PT10S", "PT61S", 1)},
		"b:29: sip:g@x, from a:1, is not among the user's off-network groups": {group(""), profile},
		"a:35: the user may not work off-network":                             {strings.Replace(profile, "offnetwork>true", "offnetwork>false", 1)},
	} {
		if _, warnings, err := load(t, contents...); err != nil || !strings.Contains(warnings, want) {
			t.Errorf("got %q, %v; want %q", warnings, err, want)
		}
	}
}

func TestMistakes(t *testing.T) {
	for content, want := range map[string]string{
		withTimers("<TFG4>-1</TFG4>"):   "a:2: <TFG4>: timers.TFG4: ",
		withTimers("<TFG4/>"):           `a:2: <TFG4>: timers.TFG4: "" is not a duration`,
		withTimers("<TFG4>1</TFG5>"):    "a:2: not well-formed XML",
		withTimers("") + withTimers(""): "a:2: a second XML document",
		maxDuration("60"):               `a:2: <off-network-maximum-duration>: "60" is not a duration`,
		maxDuration("P1S"):              `"P1S" is not a duration`,
		group("<list><entry uri='sip:a@x'/>\n<entry uri='sip:a@x'/></list>"): "a:3: <entry>: sip:a@x stands twice, first at ",
		"ue.peers: [sip:a@x=192.0.2.1, sip:a@x=192.0.2.2]":                   "a:1: ue.peers: sip:a@x stands twice",
		"group.user-priorities: sip:a@x=1,sip:a@x=1":                         "a:1: group.user-priorities: sip:a@x stands twice",
		maxDuration("PT"): `"PT" is not a duration`,
		group("<list>\n<entry uri='sip:a@x'><user-priority>high</user-priority></entry></list>"): "a:3: <user-priority>",
		"<html/>":     `a:1: unknown XML document "html"`,
		"<!-- no -->": "has no element",
		"<?xml version='1.0' encoding='EBCDIC-9'?><group/>":               `the encoding "EBCDIC-9" is not known`,
		"<group>S\xfcd</group>":                                           "a:1: not UTF-8",
		"<!DOCTYPE group [<!ENTITY e SYSTEM 'other'>]><group>&e;</group>": "invalid character entity &e;",
		strings.Repeat("<a>", 100_000):                                    "nested deeper than the limit of 32",
		"<group>" + strings.Repeat(" ", 1<<20) + "</group>":               "larger than the limit",
		"timers:\n\tTFG5: 2s":                                             "a:2: a tab is used to indent",
		"```yaml\ntimers.TFG5: 2s\n```":                                   "a:1: a Markdown fence",
		"timers.TFG5: 2":                                                  `a:1: timers.TFG5: "2" has no unit`,
	} {
		if _, _, err := load(t, content); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%.80q: got %v, want %q", content, err, want)
		}
	}
}

func FuzzXML(f *testing.F) {
	for _, name := range examples {
		f.Add(example(f, name))
	}
	f.Fuzz(func(t *testing.T, source string) {
		var warnings []string
		root, err := parseXML("a", source)
		if err == nil {
			warnings, err = store(&setting.Set{}, []file{{path: "a", document: root}}, nil)
		}
		if err != nil && !strings.HasPrefix(err.Error(), "a:") || strings.ContainsAny(strings.Join(warnings, ""), "\n\x1b") {
			t.Errorf("%v, %q", err, warnings)
		}
	})
}
