package parallel

import (
	"fmt"
	"strings"
	"testing"
)

func TestAPanicReachesTheCaller(t *testing.T) {
	var ran [3]bool
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "broken") || ran != [3]bool{true, true, true} {
			t.Errorf("recovered %q after %v", cause, ran)
		}
	}()
	Run(len(ran), func(i int) {
		ran[i] = true
		if i == 2 {
			panic("broken")
		}
	})
}
