module mtvg

go 1.26

require (
	github.com/paulmach/orb v0.14.0 // indirect
	github.com/spf13/pflag v1.0.10 // indirect
	gopkg.in/yaml.v3 v3.0.1 // indirect
)
