package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// version is that of the ROS packages too.
const version = "0.1.0"

// describeVersion adds the commit, if the build recorded one, and the toolchain.
func describeVersion() string {
	settings := map[string]string{}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			settings[s.Key] = s.Value
		}
	}
	commit := ""
	switch revision := settings["vcs.revision"]; {
	case settings["vcs.modified"] == "true":
		commit = fmt.Sprintf("commit %.7s with changes, ", revision)
	case revision != "":
		commit = fmt.Sprintf("commit %.7s, ", revision)
	}
	return fmt.Sprintf("mtvg %s (%s%s %s/%s)", version, commit, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
