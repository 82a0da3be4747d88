package ros

import (
	"slices"
	"strconv"
	"testing"
)

func TestBlockedLogKeepsItsFirstLinesAndCountsTheRest(t *testing.T) {
	var got []string
	entered, unblocked := make(chan struct{}), make(chan struct{})
	q := newLogQueue(func(line logLine) {
		if got = append(got, line.text); len(got) == 1 {
			close(entered)
			<-unblocked
		}
	})
	var want []string
	for i := range 1 + logBacklog + 7 {
		want = append(want, strconv.Itoa(i))
		q.add(logLine{text: want[i]})
		<-entered
	}
	close(unblocked)
	q.close()
	if want = append(want[:1+logBacklog], "The log was blocked, and has lost 7 lines."); !slices.Equal(got, want) {
		t.Errorf("got %d lines, ending with %q", len(got), got[len(got)-1])
	}
}
