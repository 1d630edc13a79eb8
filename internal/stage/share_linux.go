package stage

import "golang.org/x/sys/unix"

func onWindowsShare(dir string) bool {
	var disk unix.Statfs_t
	return unix.Statfs(dir, &disk) == nil && (uint32(disk.Type) == unix.CIFS_SUPER_MAGIC || uint32(disk.Type) == unix.SMB2_SUPER_MAGIC)
}
