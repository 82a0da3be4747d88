// Package targetconfig holds the parameters that say where targets come from, which mtvg_node and mtvg_fleet share.
package targetconfig
