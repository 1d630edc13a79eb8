//go:build !cgo

package linalg

func native() backend { return nil }
