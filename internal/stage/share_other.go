//go:build !linux && !darwin && !windows

package stage

func onWindowsShare(string) bool { return false }
