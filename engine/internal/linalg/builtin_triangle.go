package linalg

import "github.com/geokrige/geokrige-gis/engine/internal/simd"

// applyTriangle does op with the n×n triangle l to each of the m rows of b. A
// triangle too large to pack is two smaller ones and a product.
func applyTriangle(op operation, l view, n int, b view, m int) {
	if m <= fewRows {
		for i := range m {
			applyToRow(op, l, b.row(i, n))
		}
		return
	}
	if n <= blockWidth {
		applyPacked(op, l, n, b, m)
		return
	}
	h := half(n)
	corner, lastL, lastB := l.from(h, 0), l.from(h, h), b.from(0, h)
	switch op {
	case solve:
		applyTriangle(op, l, h, b, m)
		product{m: m, n: n - h, k: h, alpha: -1, a: b, b: corner, c: lastB, transB: true}.add()
		applyTriangle(op, lastL, n-h, lastB, m)
	case solveTransposed:
		applyTriangle(op, lastL, n-h, lastB, m)
		product{m: m, n: h, k: n - h, alpha: -1, a: lastB, b: corner, c: b}.add()
		applyTriangle(op, l, h, b, m)
	case multiply:
		applyTriangle(op, lastL, n-h, lastB, m)
		product{m: m, n: n - h, k: h, alpha: 1, a: b, b: corner, c: lastB, transB: true}.add()
		applyTriangle(op, l, h, b, m)
	}
}

func applyToRow(op operation, l view, v []float64) {
	for turn := range v {
		i := len(v) - 1 - turn
		if op == solve {
			i = turn
		}
		row := l.row(i, i+1)
		switch op {
		case solve:
			v[i] = (v[i] - simd.Dot(v[:i], row)) / row[i]
		case solveTransposed:
			v[i] /= row[i]
			simd.Axpy(v[:i], -v[i], row)
		case multiply:
			v[i] = simd.Dot(row, v)
		}
	}
}

// applyPacked copies a strip of rows to where they are whole tiles, and works
// through its tiles in the order that leaves each its inputs.
func applyPacked(op operation, l view, n int, b view, m int) {
	s := scratches.Get().(*scratch)
	defer scratches.Put(s)
	width := roundUp(n, tileCols)
	var panels [blockWidth / tileCols][]float64
	for j, free := 0, s.panels[:]; j < n; j += tileCols {
		panel := packColumns(op, l, n, j, free, &s.steps[j/tileCols])
		panels[j/tileCols], free = panel, free[len(panel):]
	}
	strip := view{s.strip[:], width}
	for top := 0; top < m; top += tileRows {
		rows := min(tileRows, m-top)
		clear(strip.data[rows*width : tileRows*width])
		for r := range rows {
			row := strip.row(r, width)
			clear(row[copy(row, b.row(top+r, n)):])
		}
		for turn := 0; turn < width; turn += tileCols {
			j := width - tileCols - turn
			if op == solve {
				j = turn
			}
			tile, inputs, panel := strip.data[j:], strip.data, panels[j/tileCols]
			if op == multiply {
				simd.MultiplyTile(tile, width, inputs, width, panel, 1, false)
				continue
			}
			if op == solveTransposed {
				inputs = tile[tileCols:]
			}
			simd.MultiplyTile(tile, width, inputs, width, panel, -1, true)
			simd.SubstituteTile(tile, width, &s.steps[j/tileCols], op == solveTransposed)
		}
		for r := range rows {
			copy(b.row(top+r, n), strip.data[r*width:])
		}
	}
}

// packColumns packs into free what the tile at column j takes from other columns,
// and returns that panel. What it takes from its own goes into steps or, for a
// product, onto the panel's end.
func packColumns(op operation, l view, n, j int, free []float64, steps *simd.Substitution) (panel []float64) {
	cols := min(tileCols, n-j)
	if op == solveTransposed {
		panel = free[:(n-j-cols)*tileCols]
		pack(panel, l, false, j+cols, j, cols)
	} else {
		panel = free[:j*tileCols]
		pack(panel, l, true, 0, j, cols)
	}
	own, reciprocals := steps[:], steps[tileCols*tileCols:]
	if op == multiply {
		panel = free[:(j+cols)*tileCols]
		own = panel[j*tileCols:]
	}
	clear(own)
	for r := range cols {
		row := l.from(j+r, j).data[:r+1]
		reciprocals[r] = 1 / row[r]
		for q, v := range row {
			switch {
			case op == multiply:
				own[q*tileCols+r] = v
			case q == r:
			case op == solve:
				own[q*tileCols+r] = v * reciprocals[q]
			default:
				own[r*tileCols+q] = v * reciprocals[r]
			}
		}
	}
	return panel
}
