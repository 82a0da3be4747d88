// Package nodeconfig holds the parameters of mtvg_node.
package nodeconfig
