package script

import (
	"slices"
	"strconv"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/language"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

// The tables of the language. The loader, its errors, the JSON Schema and the reference all read them.

// Language describes what case files can say.
func (lib *Library) Language() *language.Language {
	l := &language.Language{
		CaseKeys: caseKeys, BlockKeys: blockKeys, StepKeys: stepKeys, UserActions: userActions,
		Catalogs: lib.Catalogs, DefaultNetwork: OffNetwork, Blocks: lib.describeBlocks(),
	}
	for _, v := range verbs {
		l.Verbs = append(l.Verbs, v.Verb)
	}
	return l
}

type (
	tableKey = language.Key
	keyList  = []language.Key
)

func key(name string, value language.Value, about string) tableKey {
	return tableKey{Name: name, Value: value, About: about}
}

func required(k tableKey) tableKey { k.Required = true; return k }

func needing(other string, k tableKey) tableKey { k.Needs = other; return k }

func choice(name string, choices []language.Choice, about string) tableKey {
	return tableKey{Name: name, Value: language.Word, About: about, Choices: choices}
}

var (
	origins = []language.Choice{
		{Name: trace.StepsStandard, About: "The steps and their numbers are those of the standard."},
		{Name: trace.StepsDerived, About: "The test purposes are the standard's, and the steps are derived from them."},
		{Name: trace.StepsOwn, About: "The whole case is the author's own."},
	}
	gnssEvents = []language.Choice{
		{Name: Outage, About: "The GNSS signal is lost."},
		{Name: Signal, About: "The GNSS signal comes back."},
		{Name: LeaveArea, About: "The UE moves out of the area in which it may use the sidelink."},
		{Name: EnterArea, About: "The UE moves back into that area."},
		{Name: StepAhead, About: "GNSS time jumps forward by `time`."},
		{Name: StepBack, About: "GNSS time jumps back by `time`."},
	}
	// The other commands of the adapter protocol are the runner's own.
	userActions = slices.DeleteFunc(slices.Clone(adapter.Verbs), func(v adapter.Verb) bool {
		return v.Name == adapter.Query || v.Name == adapter.Configure || v.Name == adapter.GNSS
	})
)

var (
	blocksKey = key("blocks", language.Blocks, "Lists of steps, by name, for `use`. One replaces an included or built-in block of its name.")

	caseKeys = keyList{
		choice("format", []language.Choice{{Name: strconv.Itoa(Format), About: "The only version so far."}}, "The version of the case language."),
		required(key("case", language.Text, "The name, which also names output files: up to 80 letters, digits and `. _ + -`.")),
		key("title", language.Text, "The title, for reports."),
		key("source", language.Text, "Where the case comes from, for reports."),
		required(choice("steps-are", origins, "Where the steps come from. Every report repeats it.")),
		key("network", language.Network, "The network, which decides the messages. The default is `off-network`."),
		key("purposes", language.Purposes, "The test purposes, by number. Some step must check each."),
		key("needs", language.Settings, "Settings that the case cannot do without. They override the user's."),
		key("prefers", language.Settings, "Settings that hold unless the user declares others."),
		key("parties", language.Parties, "Further UEs that the bench runs, by name. Each has its settings, with a `ue.id`."),
		key("include", language.Texts, "Files that hold only `blocks`, relative to the case file."),
		blocksKey,
		key("preamble", language.Steps, "Steps that run first. Their labels begin with `0+`."),
		required(key("steps", language.Steps, "The steps, in order.")),
	}
	includedKeys = keyList{blocksKey}
	negationKeys = keyList{required(key("not", language.Texts, "Any value but these."))}

	blockKeys = keyList{
		key("about", language.Text, "What the block does."),
		key("starts", language.Text, "The state that the block starts from."),
		key("ends", language.Text, "The state that the block ends in."),
		key("parameters", language.Named, "The values that `use` must give in `with`, each with its meaning."),
		required(key("steps", language.Steps, "The steps, in order.")),
	}

	stepKeys = keyList{
		key("step", language.Text, "The label; by default the position. A label with `+`, such as `9+a`, marks a step beyond the printed table."),
		key("text", language.Text, "The procedure in your words, for reports."),
		key("clause", language.Text, "The clause that a failure cites. On a `use` step it is added to those of the block's steps."),
		key("if", language.Conditions, "Settings or remembered values, each with the value that it must have. Otherwise the step is skipped."),
		key("from-release", language.Release, "The first 3GPP release that demands this step. A failure is only a remark unless `ue.release` declares that release or a later one."),
	}
)

// Keys that several verbs have.
var (
	tpKey        = key("tp", language.Purpose, "The test purpose that gets the verdict, or `none`.")
	printedTPKey = key("printed-tp", language.Purpose, "The purpose that the standard prints, where `tp` corrects it. It is only reported.")
	byKey        = key("by", language.Text, "The party that acts or is observed. The default is `UE`.")
	beforeKey    = key("before", language.Named, "Earlier steps, each with a time, as in `{4: T203}`. If this step comes later than that after one of them, the case is inconclusive.")
	rememberKey  = key("remember", language.Remembered, "Names under which to keep the values of fields, as in `{id: call-identifier}`.")

	watchKeys = keyList{
		key("with", language.Fields, "Only messages with these values count."),
		required(key("for", language.Time, "How long to watch.")),
		tpKey, byKey,
		key("until", language.Text, "A later step. The watch goes on beside the following steps, to the end of that one."),
	}
	displayKeys = keyList{
		key("within", language.Time, "How long to keep looking. The default is `bench.display-time`."),
		key("lasts", language.Time, "How long a correct UE keeps the state. A later answer is inconclusive."),
		needing("lasts", key("since", language.Text, "The earlier step from which `lasts` counts.")),
		tpKey, byKey, beforeKey,
	}
)

// A verb is the key that says what a step does.
type verb struct {
	language.Verb
	read  func(*loader, *reading) Action
	valid keyList // every key of such a step
}

func newVerb(read func(*loader, *reading) Action, name tableKey, keys ...tableKey) verb {
	return verb{language.Verb{Key: name, Keys: keys}, read, slices.Concat(keyList{name}, keys, stepKeys)}
}

func (v *verb) takes(name string) bool {
	_, err := text.Find("", name, v.valid, func(k tableKey) string { return k.Name })
	return err == nil
}

var (
	verbs     []verb             // one that is also a key of another comes after that
	verbIndex = map[string]int{} // by folded name
)

// The readers refer to verbs, so it cannot be set where it is declared.
func init() {
	verbs = []verb{
		newVerb((*loader).readUser, key("user", language.UserAction, "The user does something at the device."),
			key("with", language.Arguments, "The arguments of the action."),
			byKey,
			key("optional", language.Boolean, "The device may refuse the action."),
			key("unless", language.AwaitedMessage, "Skips the action if this message has come and no step has taken it."),
			key("within", language.Time, "How long the action makes sense. If it is done later, the case is inconclusive."),
			needing("within", key("since", language.Text, "The earlier step from which `within` counts; by default the step before.")),
			beforeKey),
		newVerb((*loader).readSend, key("send", language.SentMessage, "The bench sends a message."),
			key("with", language.Fields, "The fields that differ from the defaults. `absent` leaves an optional field out."),
			rememberKey,
			key("count", language.Count, "How many copies to send."),
			needing("count", key("every", language.Time, "The time between the copies.")),
			key("aside", language.Boolean, "The message is sent once, and does not change the state of the bench."),
			beforeKey),
		newVerb((*loader).readRaw, key("raw", language.Octets, "The bench sends octets as they are."),
			required(key("to", language.Channel, "The port that they go to."))),
		newVerb((*loader).readExpect, key("expect", language.AwaitedMessage, "The bench awaits a message."),
			key("with", language.Fields, "What the fields must hold, beyond what the state of the call implies."),
			rememberKey, tpKey, byKey,
			key("optional", language.Boolean, "The step is skipped if the message does not come in time, or that of a following `expect` comes first."),
			key("then", language.Steps, "Steps that run only if the message came."),
			key("also-tp", language.Purpose, "A second test purpose that wrong values fail."),
			printedTPKey,
			key("from", language.Text, "An earlier step. The message counts if it came after the start of that step, in any order."),
			key("since", language.Text, "The earlier step from which times count; by default the step before."),
			key("after", language.Time, "The time at which the message is due. It sets both `not-before` and `within`."),
			key("not-before", language.Time, "The earliest time of the message."),
			key("within", language.Time, "The latest time of the message. The default is `bench.guard`."),
			key("count", language.Count, "Exactly so many copies must come. It needs `every`."),
			key("at-least", language.Count, "So many copies must come, or more."),
			key("every", language.Time, "The time between the copies.")),
		newVerb((*loader).readAbsent, key("absent", language.AwaitedMessages, "These messages must not come."),
			append(watchKeys, key("since", language.Text, "An earlier step. Messages count from its start, and not from the bench's last action."))...),
		newVerb((*loader).readAbsent, key("ceases", language.AwaitedMessages, "These messages must stop, by `bench.settle` after the step before."), watchKeys...),
		newVerb((*loader).readNothingElse, key("nothing-else", language.Time, "The UE sends nothing for this time, and has sent nothing that no step took since the last such step."),
			key("except", language.AwaitedMessages, "Messages that may come all the same."), tpKey, beforeKey),
		newVerb((*loader).readCheck, key("check", language.Status, "The device must show this state."),
			append(displayKeys, key("if-shown", language.Status, "Further keys, which are judged only if the device shows them."), printedTPKey)...),
		newVerb((*loader).readCheck, key("if-shown", language.Status, "As `check`, but the step is skipped if the device does not show these keys."), displayKeys...),
		newVerb((*loader).readAssume, key("assume", language.Texts, "Comparisons of times or counts, such as `TFG1 > TFG3`. If one does not hold, the case is inconclusive.")),
		newVerb((*loader).readWait, key("wait", language.Time, "Time passes."),
			key("show", language.Status, "The state that the device should then show. It gives no verdict."), byKey),
		newVerb((*loader).readWait, key("show", language.Status, "Notes whether the device shows this state. It gives no verdict."), byKey),
		newVerb((*loader).readAct, key("ss", language.PeerAction, "SS-UE1 does something other than sending one message.")),
		newVerb((*loader).readGNSS, choice("gnss", gnssEvents, "The bench causes an event in the source of time and position."),
			key("time", language.Time, "The size of the jump, for `step-ahead` and `step-back`.")),
		newVerb((*loader).readAnyOrder, key("any-order", language.Steps, "The bench awaits the messages of several `expect` steps, in any order."), tpKey),
		newVerb((*loader).readEither, key("either", language.Branches, "Two or more lists of steps, each beginning with an `expect`. The one whose message comes first runs."), tpKey),
		newVerb((*loader).readUse, key("use", language.BlockName, "The steps of a block run."),
			key("with", language.Arguments, "The parameters of the block. Each replaces the values that are exactly `$NAME`."), tpKey, byKey),
	}
	for i, v := range verbs {
		verbIndex[text.Fold(v.Name)] = i
	}
}
