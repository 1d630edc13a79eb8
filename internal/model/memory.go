package model

import (
	"encoding/json"
	"fmt"
)

// Memory keeps the outcomes of a fit's searches, so that other processes fit
// the same samples and settings to the very same model without searching again.
type Memory interface {
	// Get returns nil for a key that was not put.
	Get(key string) ([]byte, error)
	Put(key string, data []byte) error
	// IsWhole reports whether another process has finished the fit.
	IsWhole() bool
}

// memoryKey tells apart the scales that one fit may try, on all samples or on some.
func memoryKey(samples int, step string, transform Transform) string {
	return fmt.Sprintf("fit/%s/%s/%d", step, transform, samples)
}

// remember returns the outcome of a step of the fit, from memory if it is there.
func remember[T any](f *fitting, step string, search func() (T, error)) (outcome T, err error) {
	if f.Memory == nil {
		return search()
	}
	key := memoryKey(f.samples.Len(), step, f.model.Transform)
	data, err := f.Memory.Get(key)
	if err != nil {
		return outcome, err
	} else if data != nil {
		err = json.Unmarshal(data, &outcome)
		return outcome, err
	}
	if outcome, err = search(); err != nil {
		return outcome, err
	}
	if data, err = json.Marshal(outcome); err != nil {
		return outcome, nil //nolint:nilerr // an infinite score has no JSON, and is soon found again
	}
	return outcome, f.Memory.Put(key, data)
}
