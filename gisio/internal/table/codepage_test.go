package table

import "testing"

func TestAStrayByteLeavesTheRestUTF8(t *testing.T) {
	for text, want := range map[string]string{
		"µg/kg,µg/kg,caf\xe9":       "µg/kg,µg/kg,café",
		"\xb5g/kg,\xc9\xb0,caf\xe9": "µg/kg,É°,café",
	} {
		if got, warnings := fromCodePage([]byte(text)); string(got) != want || len(warnings) != 1 {
			t.Errorf("%q is read as %q, with the warnings %q", text, got, warnings)
		}
	}
}
