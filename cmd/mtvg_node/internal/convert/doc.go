// Package convert turns ROS messages into the plain values of the packages node, follow and sim,
// and back. A function whose name ends in Msg makes a message. None checks what it converts: the
// packages that take the values do.
package convert
