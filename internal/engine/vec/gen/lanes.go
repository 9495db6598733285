package main

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// asMask marks the result of a comparison.
func (v *Value) asMask() *Value {
	v.opmask = v.f.avx512()
	return v
}

func (v *Value) compare(predicate uint8, y any) *Value {
	return v.binary("VCMPPD", y, operand.U8(predicate)).asMask()
}

// Equal is the mask of v == y.
func (v *Value) Equal(y any) *Value { return v.compare(0, y) }

// Less is the mask of v < y.
func (v *Value) Less(y any) *Value { return v.compare(1, y) }

// NotEqual is the mask of v != y, which holds for NaN.
func (v *Value) NotEqual(y any) *Value { return v.compare(4, y) }

// NotLess is the mask of !(v < y), which holds for NaN.
func (v *Value) NotLess(y any) *Value { return v.compare(5, y) }

// SignSet is the mask of lanes whose sign bit is set.
func (v *Value) SignSet() *Value {
	if v.f.avx512() {
		return v.unary("VPMOVQ2M").asMask()
	}
	return v.f.Const(0).binary("VPCMPGTQ", v)
}

// Select returns yes where the mask v is set and no elsewhere.
func (v *Value) Select(yes, no any) *Value {
	f := v.f
	r, y, n := &Value{f: f}, f.value(yes), f.value(no)
	return f.record(r, []*Value{v, y, n}, func(a *allocator) {
		mask, first := a.register(v), a.register(n)
		second, suffix := a.source(y)
		if f.avx512() {
			f.emit("VBLENDMPD"+suffix, second, first, mask, a.fresh(r))
		} else {
			f.emit("VBLENDVPD", mask, second, first, a.fresh(r))
		}
	})
}

// Keep returns x where the mask v is set and zero elsewhere.
func (v *Value) Keep(x any) *Value {
	f := v.f
	r, w := &Value{f: f}, f.value(x)
	if !f.avx512() {
		return v.And(w)
	}
	return f.record(r, []*Value{v, w}, func(a *allocator) {
		f.emit("VMOVAPD.Z", a.register(w), a.register(v), a.fresh(r))
	})
}

// perLane returns a constant vector.
func (f *Func) perLane(word func(lane int) uint64) *Value {
	words := make([]uint64, 8)
	for lane := range words {
		words[lane] = word(lane)
	}
	return f.At(f.file.constant(words...))
}

// Count returns first, first+1, ... across the lanes.
func (f *Func) Count(first int) *Value {
	return f.perLane(func(lane int) uint64 { return math.Float64bits(float64(first + lane)) })
}

// LanesBelow is the mask of first+lane < n.
func (f *Func) LanesBelow(n reg.Register, first int) *Value {
	limit := &Value{f: f}
	f.record(limit, nil, func(a *allocator) {
		r := a.fresh(limit).(reg.VecPhysical)
		f.emit("VMOVQ", n, r.AsX())
		f.emit("VPBROADCASTQ", r.AsX(), r)
	})
	return limit.binary("VPCMPGTQ", f.perLane(func(lane int) uint64 { return uint64(first + lane) })).asMask()
}

// Load reads the vector at m now. With a mask, other lanes are zero and their memory is not touched.
func (f *Func) Load(m operand.Mem, mask *Value) *Value {
	r := &Value{f: f}
	return f.record(r, []*Value{mask}, func(a *allocator) {
		switch {
		case mask == nil:
			f.emit("VMOVUPD", m, a.fresh(r))
		case f.avx512():
			f.emit("VMOVUPD.Z", m, a.register(mask), a.fresh(r))
		default:
			f.emit("VMASKMOVPD", m, a.register(mask), a.fresh(r))
		}
	})
}

// Store writes v to m: all of it, or the lanes of a mask.
func (f *Func) Store(m operand.Mem, v, mask *Value) {
	f.record(nil, []*Value{v, mask}, func(a *allocator) {
		switch {
		case mask == nil:
			f.emit("VMOVUPD", a.register(v), m)
		case f.avx512():
			f.emit("VMOVUPD", a.register(v), a.register(mask), m)
		default:
			f.emit("VMASKMOVPD", a.register(v), a.register(mask), m)
		}
	})
}

// zip is the stage of a transposition that pairs rows a distance apart.
func zip(x, y *Value, distance int) (even, odd *Value) {
	switch {
	case distance == 1:
		return x.binary("VUNPCKLPD", y), x.binary("VUNPCKHPD", y)
	case x.f.avx512():
		return x.binary("VSHUFF64X2", y, operand.U8(0x88)), x.binary("VSHUFF64X2", y, operand.U8(0xdd))
	}
	return x.binary("VPERM2F128", y, operand.U8(0x20)), x.binary("VPERM2F128", y, operand.U8(0x31))
}

// Transpose returns the columns of a square of Width rows.
func Transpose(rows []*Value) []*Value {
	v := slices.Clone(rows)
	for distance := 1; distance < len(v); distance *= 2 {
		for i := range v {
			if i&distance == 0 {
				v[i], v[i+distance] = zip(v[i], v[i+distance], distance)
			}
		}
	}
	return v
}

// SumRows returns the vector of the sums of Width rows.
func SumRows(rows []*Value) *Value {
	for distance := 1; len(rows) > 1; distance *= 2 {
		var sums []*Value
		for pair := range slices.Chunk(rows, 2) {
			even, odd := zip(pair[0], pair[1], distance)
			sums = append(sums, even.Add(odd))
		}
		rows = sums
	}
	return rows[0]
}

// SumLanes returns the sum of v in every lane.
func (v *Value) SumLanes() *Value {
	for distance := 1; distance < v.f.Width; distance *= 2 {
		even, odd := zip(v, v, distance)
		v = even.Add(odd)
	}
	return v
}
