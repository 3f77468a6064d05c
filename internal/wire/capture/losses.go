package capture

import "fmt"

// losses counts what could not be read, by reason.
type losses struct {
	warn  func(string)
	kinds []loss
	total int
}

type loss struct {
	reason string
	count  int
}

func (l *losses) add(frame int, reason string) {
	const maxKinds = 32
	l.total++
	for i := range l.kinds {
		if l.kinds[i].reason == reason {
			l.kinds[i].count++
			return
		}
	}
	if len(l.kinds) < maxKinds {
		l.kinds = append(l.kinds, loss{reason, 1})
		l.warn(fmt.Sprintf("frame %d is left out: %s", frame, reason))
	}
}

func (l *losses) sumUp() {
	unnamed := l.total
	for _, kind := range l.kinds {
		if unnamed -= kind.count; kind.count > 1 {
			l.warn(fmt.Sprintf("%d packets in all are left out: %s", kind.count, kind.reason))
		}
	}
	if unnamed > 0 {
		l.warn(fmt.Sprintf("%d more packets are left out, for reasons beyond the first %d", unnamed, len(l.kinds)))
	}
}
