package linalg

import (
	"runtime"
	"unsafe"

	"github.com/geokrige/geokrige-gis/internal/dynlib"
)

// library is OpenBLAS or Accelerate. Each call runs on the caller's own thread.
//
// It is called as Fortran, where every argument is a pointer and so is passed
// alike on every system. Fortran is column-major: it sees each of our matrices
// transposed, and our lower triangle as its upper one.
type library struct {
	version                                                   string
	dgemm, dsyrk, dtrmm, dtrsm, dtrsv, dpotrf, dpotri, dtrtri uintptr
	// setThreads, unless 0, has to be called with 1 on each thread that computes.
	setThreads uintptr
	// seats limits the calls in flight: OpenBLAS has a fixed number of work
	// buffers, and ends the process when they run out.
	seats chan *scalars
}

var _ backend = (*library)(nil)

// scalars holds the numbers and letters of one call, for Fortran to point at.
type scalars struct {
	m, n, k, lda, ldb, ldc, info int32
	alpha, beta                  float64
	transA, transB               byte
}

// The arguments that never change. After its other arguments, Fortran expects
// the length of each string, which is 1.
var (
	upper, left, nonUnit byte  = 'U', 'L', 'N'
	step                 int32 = 1
)

func transposeLetter(yes bool) byte {
	if yes {
		return 'T'
	}
	return 'N'
}

func (o *library) enter(arguments scalars) *scalars {
	s := <-o.seats
	*s = arguments
	if o.setThreads != 0 {
		runtime.LockOSThread()
		dynlib.Call(o.setThreads, 1)
	}
	return s
}

func (o *library) leave(s *scalars) {
	if o.setThreads != 0 {
		runtime.UnlockOSThread()
	}
	o.seats <- s
}

// ptr shortens the conversions, which must stand in the call itself to keep
// their targets alive.
type ptr = unsafe.Pointer

func (o *library) name() string { return o.version }

func (o *library) cholesky(a []float64, n int) bool { return o.onTriangle(o.dpotrf, a, n) }

func (o *library) invertFromCholesky(l []float64, n int) { o.onTriangle(o.dpotri, l, n) }

func (o *library) onTriangle(routine uintptr, a []float64, n int) bool {
	s := o.enter(scalars{n: int32(n)})
	defer o.leave(s)
	dynlib.Call(routine, uintptr(ptr(&upper)), uintptr(ptr(&s.n)), uintptr(ptr(&a[0])), uintptr(ptr(&s.n)), uintptr(ptr(&s.info)), 1)
	return s.info == 0
}

func (o *library) invertLower(l []float64, n int) {
	s := o.enter(scalars{n: int32(n)})
	defer o.leave(s)
	dynlib.Call(o.dtrtri, uintptr(ptr(&upper)), uintptr(ptr(&nonUnit)), uintptr(ptr(&s.n)),
		uintptr(ptr(&l[0])), uintptr(ptr(&s.n)), uintptr(ptr(&s.info)), 1, 1)
}

func (o *library) triangular(op operation, l []float64, n int, b []float64, m int) {
	s := o.enter(scalars{m: int32(m), n: int32(n), alpha: 1, transA: transposeLetter(op != solveTransposed)})
	defer o.leave(s)
	routine := o.dtrsm
	if op == multiply {
		routine = o.dtrmm
	} else if m == 1 { // dtrsm would first copy the whole triangle
		dynlib.Call(o.dtrsv, uintptr(ptr(&upper)), uintptr(ptr(&s.transA)), uintptr(ptr(&nonUnit)), uintptr(ptr(&s.n)),
			uintptr(ptr(&l[0])), uintptr(ptr(&s.n)), uintptr(ptr(&b[0])), uintptr(ptr(&step)), 1, 1, 1)
		return
	}
	dynlib.Call(routine, uintptr(ptr(&left)), uintptr(ptr(&upper)), uintptr(ptr(&s.transA)), uintptr(ptr(&nonUnit)),
		uintptr(ptr(&s.n)), uintptr(ptr(&s.m)), uintptr(ptr(&s.alpha)),
		uintptr(ptr(&l[0])), uintptr(ptr(&s.n)), uintptr(ptr(&b[0])), uintptr(ptr(&s.n)), 1, 1, 1, 1)
}

// gemm asks for C' = B'A'.
func (o *library) gemm(transA, transB bool, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	s := o.enter(scalars{
		m: int32(m), n: int32(n), k: int32(k), lda: int32(lda), ldb: int32(ldb), ldc: int32(ldc),
		alpha: alpha, beta: beta, transA: transposeLetter(transA), transB: transposeLetter(transB),
	})
	defer o.leave(s)
	dynlib.Call(o.dgemm, uintptr(ptr(&s.transB)), uintptr(ptr(&s.transA)), uintptr(ptr(&s.n)), uintptr(ptr(&s.m)), uintptr(ptr(&s.k)),
		uintptr(ptr(&s.alpha)), uintptr(ptr(&b[0])), uintptr(ptr(&s.ldb)), uintptr(ptr(&a[0])), uintptr(ptr(&s.lda)),
		uintptr(ptr(&s.beta)), uintptr(ptr(&c[0])), uintptr(ptr(&s.ldc)), 1, 1)
}

func (o *library) gram(a []float64, m, n int, c []float64) {
	s := o.enter(scalars{m: int32(m), n: int32(n), alpha: 1, transA: 'T'})
	defer o.leave(s)
	dynlib.Call(o.dsyrk, uintptr(ptr(&upper)), uintptr(ptr(&s.transA)), uintptr(ptr(&s.m)), uintptr(ptr(&s.n)),
		uintptr(ptr(&s.alpha)), uintptr(ptr(&a[0])), uintptr(ptr(&s.n)), uintptr(ptr(&s.beta)), uintptr(ptr(&c[0])), uintptr(ptr(&s.m)), 1, 1)
}
