package watch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// childAttributes keep Ctrl-C, and the closing of the console, from the child.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP | windows.CREATE_NO_WINDOW}
}

// confine puts the child in a job object, which ends it with the daemon and
// shows no dialog if it crashes. The child watches its own resident memory; the
// job's cap is for one that grows faster than it can look. That cap also counts
// pages that were never touched, such as OpenBLAS's buffer for each core.
func confine(child *os.Process, memoryLimit int64) (release func(), err error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	release = func() { _ = windows.CloseHandle(job) }
	limits := windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION{JobMemoryLimit: uintptr(2*memoryLimit + int64(runtime.NumCPU()+2)<<28)}
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE |
		windows.JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION | windows.JOB_OBJECT_LIMIT_JOB_MEMORY
	var pinned runtime.Pinner
	pinned.Pin(&limits) // its address is passed as a number
	defer pinned.Unpin()
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err == nil {
		unusable := child.WithHandle(func(handle uintptr) { err = windows.AssignProcessToJobObject(job, windows.Handle(handle)) })
		err = errors.Join(err, unusable)
	}
	if err != nil {
		release()
		return nil, fmt.Errorf("the job's process cannot be given its limits: %w", err)
	}
	return release, nil
}

func openWith(path string, access, share uint32) (windows.Handle, error) {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return 0, err
	}
	return windows.CreateFile(name, access, share, nil, windows.OPEN_EXISTING, windows.FILE_FLAG_OPEN_REPARSE_POINT, 0)
}

// changeTime is when a file was last made, written or renamed here. A copy
// carries over every time but that of creation.
func changeTime(path string, _ fs.FileInfo) time.Time {
	file, err := openWith(path, windows.FILE_READ_ATTRIBUTES, windows.FILE_SHARE_READ|windows.FILE_SHARE_WRITE|windows.FILE_SHARE_DELETE)
	if err != nil {
		return time.Time{}
	}
	defer windows.CloseHandle(file) //nolint:errcheck // only read
	// FILE_BASIC_INFO
	var basic struct{ created, _, _, changed, _ int64 }
	if windows.GetFileInformationByHandleEx(file, windows.FileBasicInfo, (*byte)(unsafe.Pointer(&basic)), uint32(unsafe.Sizeof(basic))) != nil {
		return time.Time{}
	}
	ticks := max(basic.created, basic.changed)
	return time.Unix(0, (&windows.Filetime{LowDateTime: uint32(ticks), HighDateTime: uint32(ticks >> 32)}).Nanoseconds())
}

// isBeingWritten asks to keep writers out, which is refused while there is one, on any machine.
func isBeingWritten(path string) bool {
	file, err := openWith(path, windows.GENERIC_READ, windows.FILE_SHARE_READ|windows.FILE_SHARE_DELETE)
	if err == nil {
		_ = windows.CloseHandle(file)
	}
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}

var getProcessMemoryInfo = windows.NewLazySystemDLL("kernel32.dll").NewProc("K32GetProcessMemoryInfo")

func peakMemory() int64 {
	// PROCESS_MEMORY_COUNTERS
	var counters struct {
		_              [2]uint32
		peakWorkingSet uintptr
		_              [7]uintptr
	}
	_, _, _ = getProcessMemoryInfo.Call(uintptr(windows.CurrentProcess()), uintptr(unsafe.Pointer(&counters)), unsafe.Sizeof(counters))
	return int64(counters.peakWorkingSet)
}
