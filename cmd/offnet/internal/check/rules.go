package check

// A Rule is one thing that a capture is judged by.
type Rule struct {
	Name   string `json:"rule"`
	Clause string `json:"clause"`
	About  string `json:"about"`
}

// The rules. A finding may cite a narrower clause than its rule.
var (
	malformed      = define("malformed", "TS 24.379 15, TS 24.380 8", "a message can be read, and has no reserved type or code")
	reservedValue  = define("reserved-value", "TS 24.379 15.2, TS 24.380 8.2.3", "numbers and bits have values that are defined")
	missingField   = define("missing-field", "TS 24.380 7.2.3", "an off-network floor message has the fields that its procedure puts in")
	sessionDesc    = define("sdp", "TS 24.379 10.2.1.1.2, 11.2.1.1.2", "the SDP can be used, has the mandatory lines, and has the right kind of address")
	port           = define("port", "TS 24.379 10.2.1.1.1, 11.2.1.1.1", "call control goes to port 8809, and floor control and speech to the ports of the SDP")
	address        = define("address", "TS 24.379 10.2.1.1.1, 11.2.1.1.1", "group messages go to a multicast address, and private ones to a unicast address")
	timeToLive     = define("ttl", "TS 24.379 10.2.1.1.1, 11.2.1.1.1", "call control has a TTL of 255")
	callIdentifier = define("call-identifier", "TS 24.379 10.2.2.4, 10.3.2.4, 11.2.2.4", "a message has the identifier of its call")
	callType       = define("call-type", "TS 24.379 10.2.2.4.3, 10.2.3.4", "a message has the type of its call")
	callValues     = define("call-values", "TS 24.379 10.2.2.4, 10.3.2.4, 11.2.2.4, 12.2.3", "a message has the group, users, times and SDP of its call or alert")
	identity       = define("identity", "TS 24.379 15.2.10, TS 24.380 8.2.3.8", "a sender keeps its user ID and its SSRC, and is one of the declared users")
	procedure      = define("procedure", "TS 24.379 10.3.2.4, 11.2.2.4, TS 24.380 7.2.3", "a message has a place in its kind of call")
	floorIndicator = define("floor-indicator", "TS 24.380 7.2.3.2.2, 7.2.3.3.2, 7.2.3.5.6, 7.2.3.6.6, 8.2.3.15", "a Floor Request, a Floor Taken and a grant that answers no request show the call's type")
	permission     = define("talk-without-floor", "TS 24.380 7.2.3.2.2, 7.2.3.5.2, 7.2.3.6.4, 7.2.3.6.6", "only the user who has the floor talks")
	talkTime       = define("talk-time", "TS 24.380 7.2.3.5.9, 7.2.3.5.10, 7.2.3.5.11", "a talk burst ends after T206 and T207")
	arbitration    = define("arbitration", "TS 24.380 7.2.1.2, 7.2.3.5.4, 7.2.3.5.6, 7.2.3.5.7, 7.2.3.6.10", "the user who has the floor keeps to priorities and to the queue")
	duration       = define("duration", "TS 24.379 10.2.2.4.5.9, 10.2.3.4.8.8, 10.2.3.4.8.9, 10.3.2.4.11, 11.2.2.4.5.6, 11.2.3.4.6A", "a call, an emergency and an imminent peril end after their longest time")
	repeatCount    = define("repeat-count", "TS 24.379 C.2, TS 24.380 11.2.2", "a message is not repeated beyond its counter")
	repeatSpacing  = define("repeat-spacing", "TS 24.379 B.3, TS 24.380 11.1.2", "a message is not repeated before its timer expires")
	repeatMissing  = define("repeat-missing", "TS 24.379 B.3, C.2, TS 24.380 11.2.2", "a message is repeated until its answer, its end or the limit of its counter")
	repeatAnswered = define("repeat-after-answer", "TS 24.379 11.2.2.4, TS 24.380 7.2.3.6", "a message is not repeated once it is answered")
	floorRelease   = define("floor-release", "TS 24.380 7.2.3.5.5, 7.2.3.5.6, 7.2.3.7.6, 7.2.3.7.7", "who is done with the floor releases it or hands it over")
	spacing        = define("announcement-spacing", "TS 24.379 10.2.2.4.1.1.1, 10.2.2.4.4.1", "a call is announced every 2/3 to 4/3 of its refresh interval")
	merge          = define("merge", "TS 24.379 10.2.2.4.6.1", "of two calls of a group, the one that loses the merge ends")
	unanswered     = define("no-answer", "TS 24.379 10.2.2.4.3, 11.2.2.4, 12.2.3, TS 24.380 7.2.3.5", "a message that asks for an answer gets one")
	protected      = define("protection", "TS 24.380 13.3.3, TS 33.180 7.4, 7.5", "with keys given, floor control and speech are protected, with a right tag, a new index and the sender's own key")
)

var rules []*Rule

func define(name, clause, about string) *Rule {
	rules = append(rules, &Rule{name, clause, about})
	return rules[len(rules)-1]
}

// by returns the rule under a narrower clause.
func (r *Rule) by(clause string) *Rule { return &Rule{r.Name, clause, r.About} }

// Rules returns every rule.
func Rules() (all []Rule) {
	for _, r := range rules {
		all = append(all, *r)
	}
	return all
}
