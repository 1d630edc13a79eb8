// Command winebridge, under Wine, runs the Linux program that it is named after: ogr2ogr.exe runs ogr2ogr.
// The tests make their inputs with GDAL's own tools, which no wheel carries.
package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/windows"
)

// Wine gives no handle on a Linux process, so the output and the status come back in files.
const script = `folder=$1; shift; unset GDAL_DATA PROJ_DATA; "$@" >"$folder/1" 2>"$folder/2"; echo $? >"$folder/s"; mv "$folder/s" "$folder/status"`

// Wine's drive Z: is the Linux root.
var windowsPath = regexp.MustCompile(`[Zz]:[\\/].*`)

func linuxPaths(word string) string {
	return windowsPath.ReplaceAllStringFunc(word, func(path string) string { return filepath.ToSlash(path[2:]) })
}

func main() {
	status, err := run(strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe"), os.Args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, "winebridge:", err)
		status = 1
	}
	os.Exit(status)
}

func run(program string, args []string) (int, error) {
	folder, err := os.MkdirTemp("", "winebridge")
	if err != nil {
		return 0, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	words := []string{`Z:\bin\sh`, "-c", script, "sh", linuxPaths(folder), "/usr/bin/" + program}
	for _, arg := range args {
		words = append(words, linuxPaths(arg))
	}
	err = windows.CreateProcess(windows.StringToUTF16Ptr(words[0]), windows.StringToUTF16Ptr(windows.ComposeCommandLine(words)),
		nil, nil, false, 0, nil, nil, new(windows.StartupInfo), new(windows.ProcessInformation))
	if err != nil {
		return 0, err
	}
	for start := time.Now(); time.Since(start) < 2*time.Minute; time.Sleep(20 * time.Millisecond) {
		status, err := os.ReadFile(filepath.Join(folder, "status"))
		if err != nil {
			continue
		}
		for name, stream := range map[string]*os.File{"1": os.Stdout, "2": os.Stderr} {
			output, err := os.ReadFile(filepath.Join(folder, name))
			if err != nil {
				return 0, err
			}
			_, _ = stream.Write(output)
		}
		return strconv.Atoi(strings.TrimSpace(string(status)))
	}
	return 0, fmt.Errorf("%s did not end", program)
}
