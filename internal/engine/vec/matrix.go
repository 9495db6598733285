package vec

// MatVec sets dst = m x, where m has len(dst) rows of len(x), row after row.
// dst must not overlap an input.
func MatVec(dst, m, x []float64) { matVecGeneric(dst, m, x) }

func matVecGeneric(dst, m, x []float64) {
	for i := range dst {
		dst[i] = dotGeneric(x, m[i*len(x):])
	}
}

// VecMat sets dst = x m, where m has len(x) rows of len(dst), row after row.
// dst must not overlap an input.
func VecMat(dst, x, m []float64) { vecMatGeneric(dst, x, m) }

func vecMatGeneric(dst, x, m []float64) {
	clear(dst)
	for i, weight := range x {
		combineGeneric(dst, 1, dst, weight, m[i*len(dst):])
	}
}
