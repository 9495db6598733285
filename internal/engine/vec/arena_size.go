package vec

// Bytes returns the memory in use, with the ends of blocks that were passed over.
func (a *Arena) Bytes() int {
	floats := a.used
	for _, block := range a.blocks[:a.index] {
		floats += len(block)
	}
	return 8 * floats
}
