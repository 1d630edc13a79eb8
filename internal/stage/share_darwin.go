package stage

import "golang.org/x/sys/unix"

func onWindowsShare(dir string) bool {
	var disk unix.Statfs_t
	return unix.Statfs(dir, &disk) == nil && unix.ByteSliceToString(disk.Fstypename[:]) == "smbfs"
}
