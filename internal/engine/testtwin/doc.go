// Package testtwin holds the slow, obvious twins that the tests hold the engine against, and a source of
// awkward problems. It shares no method with the engine, and only tests import it.
package testtwin
