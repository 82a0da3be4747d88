package geom

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCrossHasTheExactSign(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 20_000 {
		// Nearly parallel, with products far beyond 53 bits.
		x, y, k, l := random.Int64N(1<<26), random.Int64N(1<<26), random.Int64N(1<<26), random.Int64N(1<<26)
		a := [2]int64{x * k, y * k}
		b := [2]int64{x*l + random.Int64N(2), y*l + random.Int64N(2)}
		want := new(big.Int).Mul(big.NewInt(a[0]), big.NewInt(b[1])).Cmp(new(big.Int).Mul(big.NewInt(a[1]), big.NewInt(b[0])))
		got := Cross(Vec{float64(a[0]), float64(a[1])}, Vec{float64(b[0]), float64(b[1])})
		if big.NewFloat(got).Sign() != want {
			t.Fatalf("%v × %v = %g, want the sign %d", a, b, got, want)
		}
	}
}

func TestHeapSorts(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	var heap Heap[float64]
	var plain []float64
	for range 5000 {
		if len(plain) == 0 || random.IntN(5) < 3 {
			key := float64(random.IntN(200))
			heap.Push(key, -key)
			plain = append(plain, key)
			continue
		}
		slices.Sort(plain)
		if key, value := heap.Pop(); key != plain[0] || value != -key {
			t.Fatalf("popped %g with %g, want %g", key, value, plain[0])
		}
		plain = plain[1:]
	}
}
