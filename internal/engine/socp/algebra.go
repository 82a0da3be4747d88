package socp

import "math"

// vec3 is a node's variables, or a point of the cone t ≥ |(x, y)|.
type vec3 struct{ t, x, y float64 }

func (a vec3) add(b vec3) vec3      { return vec3{a.t + b.t, a.x + b.x, a.y + b.y} }
func (a vec3) sub(b vec3) vec3      { return vec3{a.t - b.t, a.x - b.x, a.y - b.y} }
func (a vec3) scale(k float64) vec3 { return vec3{a.t * k, a.x * k, a.y * k} }
func (a vec3) dot(b vec3) float64   { return a.t*b.t + a.x*b.x + a.y*b.y }
func (a vec3) radial() float64      { return math.Sqrt(a.x*a.x + a.y*a.y) }

// mirror negates the radial part.
func (a vec3) mirror() vec3 { return vec3{a.t, -a.x, -a.y} }

// det is positive inside the cone.
func (a vec3) det() float64 { return a.t*a.t - a.x*a.x - a.y*a.y }

// times is the Jordan product.
func (a vec3) times(b vec3) vec3 { return vec3{a.dot(b), a.t*b.x + b.t*a.x, a.t*b.y + b.t*a.y} }

// over is the inverse of times.
func (a vec3) over(b vec3) vec3 {
	t := b.mirror().dot(a) / b.det()
	return vec3{t, (a.x - t*b.x) / b.t, (a.y - t*b.y) / b.t}
}

// boost applies to a the hyperbolic rotation that takes (1, 0, 0) to w, whose det is 1.
func (a vec3) boost(w vec3) vec3 {
	radial := w.x*a.x + w.y*a.y
	k := a.t + radial/(1+w.t)
	return vec3{w.t*a.t + radial, a.x + k*w.x, a.y + k*w.y}
}

// mat3 is a matrix, by columns.
type mat3 struct{ t, x, y vec3 }

func (m *mat3) apply(a vec3) vec3 { return m.t.scale(a.t).add(m.x.scale(a.x)).add(m.y.scale(a.y)) }

// transposed applies the transpose.
func (m *mat3) transposed(a vec3) vec3 { return vec3{m.t.dot(a), m.x.dot(a), m.y.dot(a)} }

// addProduct adds k aᵀb.
func (m *mat3) addProduct(k float64, a, b *mat3) {
	m.t = m.t.add(a.transposed(b.t).scale(k))
	m.x = m.x.add(a.transposed(b.x).scale(k))
	m.y = m.y.add(a.transposed(b.y).scale(k))
}

// cholesky is the factor L of a symmetric matrix LLᵀ, with its diagonal inverted.
type cholesky struct{ tt, xt, yt, xx, yx, yy float64 }

func (m *mat3) factor() cholesky {
	// A pivot that rounding has wiped out freezes its variable for this step.
	pivot := func(left, whole float64) float64 {
		if left > 1e-15*whole {
			return 1 / math.Sqrt(left)
		}
		return 0
	}
	var l cholesky
	l.tt = pivot(m.t.t, 0)
	l.xt, l.yt = m.t.x*l.tt, m.t.y*l.tt
	l.xx = pivot(m.x.x-l.xt*l.xt, m.x.x)
	l.yx = (m.x.y - l.yt*l.xt) * l.xx
	l.yy = pivot(m.y.y-l.yt*l.yt-l.yx*l.yx, m.y.y)
	return l
}

// forward applies L⁻¹.
func (l *cholesky) forward(a vec3) vec3 {
	t := a.t * l.tt
	x := (a.x - l.xt*t) * l.xx
	return vec3{t, x, (a.y - l.yt*t - l.yx*x) * l.yy}
}

// backward applies L⁻ᵀ.
func (l *cholesky) backward(a vec3) vec3 {
	y := a.y * l.yy
	x := (a.x - l.yx*y) * l.xx
	return vec3{(a.t - l.xt*x - l.yt*y) * l.tt, x, y}
}
