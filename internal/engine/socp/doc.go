// Package socp finds the best places and times for a fixed order of meetings. That is a
// second-order cone programme, whose constraints each join two neighbours in the order.
//
// The method is a primal-dual interior point method with Nesterov–Todd scaling and Mehrotra's
// corrector. Its normal equations are block tridiagonal, so an iteration takes linear time. The
// bound that it returns is the Lagrangian dual function, which is a bound at any multipliers: it
// does not depend on the method having converged.
package socp
