package note

import (
	"fmt"
	"testing"
)

func TestRemarksKeepTheirKind(t *testing.T) {
	var shown []string
	top := New(func(kind Kind, text string) { shown = append(shown, string(kind)+" "+text) })
	top.Add([]string{"header", "units"}, []string{"header"})
	layer := top.Fork("top: ")
	layer.Warn("header", "deeper")
	layer.Notef("%g cells of %.3g", 2.5e7, 1.2345e-7)
	got := fmt.Sprint(top.Plus(layer.Beyond(top.Remarks, "top: ")), shown)
	const want = "{[units top: deeper] [header top: 25000000 cells of 0.000000123]} " +
		"[note header warning units warning top: deeper note top: 25000000 cells of 0.000000123]"
	if got != want {
		t.Errorf("got %s", got)
	}
}
