package mcpt

const (
	appName = "MCPT"
	ackBit  = 0x10
)

// A layout lists a message's fields in sending order.
type layout struct {
	name, clause string
	mayAskAck    bool
	head         []*element
	entry        []*element // repeated for each queued user
	tail         []*element
}

var (
	queueEntry    = []*element{queuedSSRC, queuedUser, queueInfo}
	indicatorOnly = []*element{indicator}
)

var layouts = [...]layout{
	Request:              {"Floor Request", "8.2.4", false, []*element{priority, userID, indicator, location, locations}, nil, nil},
	Granted:              {"Floor Granted", "8.2.5", true, []*element{duration, grantedSSRC, priority, userID, queueSize}, queueEntry, indicatorOnly},
	Taken:                {"Floor Taken", "8.2.9", true, []*element{grantedParty, permission, userID, sequence, indicator, grantedSSRC}, nil, nil},
	Deny:                 {"Floor Deny", "8.2.6", true, []*element{cause, userID, indicator}, nil, nil},
	Release:              {"Floor Release", "8.2.7", true, []*element{userID, indicator}, nil, nil},
	Idle:                 {"Floor Idle", "8.2.8", true, []*element{sequence, indicator}, nil, nil},
	Revoke:               {"Floor Revoke", "8.2.10", false, []*element{cause, indicator}, nil, nil},
	QueuePositionRequest: {"Floor Queue Position Request", "8.2.11", false, []*element{userID}, nil, nil},
	QueuePositionInfo:    {"Floor Queue Position Info", "8.2.12", true, []*element{userID}, queueEntry, indicatorOnly},
	Ack:                  {"Floor Ack", "8.2.13", false, []*element{source, ackedType}, nil, nil},
}

// elementsByID holds what a field can be in each message, in sending order.
var elementsByID = func() (byID [len(layouts)][lastID + 1][]*element) {
	for t := range layouts {
		for e := range layouts[t].elements {
			byID[t][e.id] = append(byID[t][e.id], e)
		}
	}
	return byID
}()

func (t Type) layout() *layout {
	if int(t) >= len(layouts) || layouts[t].name == "" {
		return nil
	}
	return &layouts[t]
}

// elements yields every element once, in sending order.
func (l *layout) elements(yield func(*element) bool) {
	for _, group := range [...][]*element{l.head, l.entry, l.tail} {
		for _, e := range group {
			if !yield(e) {
				return
			}
		}
	}
}
