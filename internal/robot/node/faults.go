package node

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"mtvg/internal/robot/msg"
)

// faultLife is for how long a fault is shown after it last happened, and how often it is logged, in seconds.
const faultLife = 10.0

// faultLog holds the latest fault from each source of each part.
type faultLog struct {
	clock  *clock
	out    *publisher
	latest map[[2]string]fault
}

type fault struct {
	message      string
	time, logged float64
}

// note keeps an error, unless it is nil.
func (l *faultLog) note(part, source string, err error) {
	if err == nil {
		return
	}
	if l.latest == nil {
		l.latest = map[[2]string]fault{}
	}
	now := l.clock.now
	f, known := l.latest[[2]string{part, source}]
	if !known || now-f.logged >= faultLife {
		f.logged = now
		l.out.log(msg.Warn, "%v", err)
	}
	f.message, _, _ = strings.Cut(err.Error(), "\n")
	f.time = now
	l.latest[[2]string{part, source}] = f
}

func (l *faultLog) clear() { l.latest = nil }

// recent returns a part's recent faults as one text.
func (l *faultLog) recent(part string) string {
	var messages []string
	for _, key := range slices.SortedFunc(maps.Keys(l.latest), func(a, b [2]string) int { return cmp.Compare(a[1], b[1]) }) {
		if f := l.latest[key]; key[0] == part && l.clock.now-f.time < faultLife {
			messages = append(messages, f.message)
		}
	}
	return strings.Join(messages, "; ")
}

// hint returns a sentence on a part's recent faults, to add to a failure that they may explain.
func (l *faultLog) hint(part string) string {
	if recent := l.recent(part); recent != "" {
		return " Note that " + recent + "."
	}
	return ""
}
