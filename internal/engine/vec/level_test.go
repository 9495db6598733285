package vec

import "testing"

func TestLimit(t *testing.T) {
	defer func(l Level) { active = l }(active)
	for name, want := range map[string]Level{"generic": Generic, "AVX2": AVX2, "avx512": AVX512, "auto": AVX512, "": AVX512} {
		if err := Limit(name); err != nil || Active() != min(want, Supported()) {
			t.Errorf("Limit(%q): level %v, error %v", name, Active(), err)
		}
	}
	before := Active()
	if err := Limit("sse"); err == nil || Active() != before {
		t.Errorf("Limit(\"sse\"): level %v, error %v", Active(), err)
	}
}
