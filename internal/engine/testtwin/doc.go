// Package testtwin holds the slow, obvious twins that the tests hold the engine against, and a source of
// awkward problems. It shares no method with the engine, and only tests import it.
//
// Other twins stand beside their tests: every order and every share for verdicts, an unpruned dynamic
// programme for the beams, every walk for the ng-routes and, with reach and bodies, a search on a lattice
// in space and time and the exact search over sampled places of meeting.
package testtwin
