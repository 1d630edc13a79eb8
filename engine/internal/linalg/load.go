package linalg

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine/internal/simd"
	"github.com/geokrige/geokrige-gis/internal/dynlib"
)

// load returns the library to try, or nil if the built-in arithmetic is to be
// used. The warning is of a library that the user named in vain.
func load() (b backend, warning string) {
	if strings.EqualFold(os.Getenv(dynlib.BLAS.Variable), builtInName) {
		return nil, ""
	}
	var found *library
	err := dynlib.BLAS.Load(func(l dynlib.Library) (err error) {
		found, err = bind(l)
		return err
	})
	switch {
	case err == nil:
		return found, ""
	case errors.Is(err, dynlib.ErrNotFound):
		return nil, ""
	}
	return nil, fmt.Sprintf("%v, so built-in arithmetic is used: set it to the full path of OpenBLAS's library or its folder, or unset it", err)
}

func bind(l dynlib.Library) (*library, error) {
	// SciPy's build puts a prefix on every name.
	prefix := ""
	if l.Symbol("scipy_openblas_get_config") != 0 {
		prefix = "scipy_"
	}
	o := new(library)
	for _, routine := range []struct {
		name    string
		address *uintptr
	}{
		{"dgemm_", &o.dgemm}, {"dsyrk_", &o.dsyrk}, {"dtrmm_", &o.dtrmm}, {"dtrsm_", &o.dtrsm}, {"dtrsv_", &o.dtrsv},
		{"dpotrf_", &o.dpotrf}, {"dpotri_", &o.dpotri}, {"dtrtri_", &o.dtrtri},
	} {
		if *routine.address = l.Symbol(prefix + routine.name); *routine.address == 0 {
			return nil, fmt.Errorf("it lacks the function %s", routine.name)
		}
	}
	if filepath.Base(l.Path) == "Accelerate" {
		return o, o.setUpAccelerate(l)
	}
	return o, o.setUpOpenBLAS(l, prefix)
}

func (o *library) setUpOpenBLAS(l dynlib.Library, prefix string) error {
	getConfig, getCore := l.Symbol(prefix+"openblas_get_config"), l.Symbol(prefix+"openblas_get_corename")
	getParallel, setThreads := l.Symbol(prefix+"openblas_get_parallel"), l.Symbol(prefix+"openblas_set_num_threads")
	if slices.Contains([]uintptr{getConfig, getCore, getParallel, setThreads}, 0) {
		return errors.New("it is not OpenBLAS")
	}
	config := strings.Fields(dynlib.String(dynlib.Call(getConfig)))
	if slices.Contains(config, "USE64BITINT") {
		return errors.New("it is built for 64-bit integers, and the usual build is needed")
	}
	seats := threadLimit(config)
	if seats == 1 && !l.Named && simd.Vectorised() {
		return errors.New("it is built for one thread, and would keep all others waiting")
	}
	// An OpenMP build asks OpenMP for the number of threads, which each thread sets for itself.
	const openMP = 2
	if int32(dynlib.Call(getParallel)) == openMP {
		if o.setThreads = l.Symbol("omp_set_num_threads"); o.setThreads == 0 {
			return errors.New("it is built with an OpenMP that cannot be held to one thread")
		}
	}
	dynlib.Call(setThreads, 1)
	o.version = strings.Join(config[:min(2, len(config))], " ") + " (" + dynlib.String(dynlib.Call(getCore)) + ")"
	o.addSeats(seats)
	return nil
}

// threadLimit reads OpenBLAS's configuration. A build without threads names no
// limit, and may not be re-entrant.
func threadLimit(config []string) int {
	for _, word := range config {
		var threads int
		if _, err := fmt.Sscanf(word, "MAX_THREADS=%d", &threads); err == nil {
			return max(threads, 1)
		}
	}
	return 1
}

func (o *library) setUpAccelerate(l dynlib.Library) error {
	o.version = "Accelerate"
	o.addSeats(runtime.NumCPU())
	// BLASSetThreading, where 1 is BLAS_THREADING_SINGLE_THREADED, came with macOS 15.
	if o.setThreads = l.Symbol("BLASSetThreading"); o.setThreads == 0 {
		return os.Setenv("VECLIB_MAXIMUM_THREADS", "1")
	}
	return nil
}

func (o *library) addSeats(count int) {
	o.seats = make(chan *scalars, count)
	for range count {
		o.seats <- new(scalars)
	}
}
