module mtvg/cmd/mtvg_node

go 1.26.0

require github.com/tiiuae/rclgo v0.0.0-20240131135202-56b24e11219b

require (
	github.com/paulmach/orb v0.14.0
	mtvg v0.0.0
)

require (
	github.com/agnivade/levenshtein v1.2.2 // indirect
	github.com/alessio/shellescape v1.4.2 // indirect
	github.com/kivilahtio/go-re v0.1.8 // indirect
	github.com/kr/pretty v0.3.1 // indirect
	golang.org/x/exp v0.0.0-20230811145659-89c5cff77bcb // indirect
	golang.org/x/image v0.48.0 // indirect
	golang.org/x/mod v0.42.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/text v0.44.0 // indirect
	golang.org/x/tools v0.52.0 // indirect
	gopkg.in/yaml.v3 v3.0.1 // indirect
)

replace mtvg => ../..
