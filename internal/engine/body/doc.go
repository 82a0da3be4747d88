// Package body answers when a moving point first touches any of many moving discs.
package body
