package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Array points into both halves of a complex array.
type Array struct{ Re, Im reg.Register }

// ArrayParam loads the pointers nameRe and nameIm.
func (f *Func) ArrayParam(name string) Array {
	return Array{f.Param(name + "Re"), f.Param(name + "Im")}
}

// LoadComplex is Load for both halves.
func (c Cursor) LoadComplex(a Array) Complex { return Complex{c.Load(a.Re), c.Load(a.Im)} }

// StoreComplex is Store for both halves.
func (c Cursor) StoreComplex(a Array, z Complex) {
	c.Store(a.Re, z.Re)
	c.Store(a.Im, z.Im)
}

// BroadcastComplex returns the element that a points to, in every lane.
func (f *Func) BroadcastComplex(a Array) Complex {
	return Complex{f.Broadcast(operand.Mem{Base: a.Re}), f.Broadcast(operand.Mem{Base: a.Im})}
}

// Hold keeps v for later blocks, in a variable or else on the stack.
func (f *Func) Hold(v *Value, inRegister bool) *Value {
	if inRegister {
		held := f.Var()
		held.Set(v)
		return held
	}
	slot := f.Slot()
	f.Store(slot, v, nil)
	return f.At(slot)
}
