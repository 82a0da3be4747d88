// Package vec is arithmetic on orb's points, which orb itself does not have.
package vec
