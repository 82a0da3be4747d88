// Package bench holds the benchmarks behind docs/performance.md, and no other code.
//
// They run on the example warehouse, tiled, or on the Nav2 map that the environment's MTVG_MAP names.
package bench
